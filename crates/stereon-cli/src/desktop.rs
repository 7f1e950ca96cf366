//! The connection to the window system.

use std::panic;

use stereon::winit::event_loop::EventLoop;

/// The process's one event loop, or the cause of there being none.
pub fn connect() -> Result<EventLoop<()>, String> {
    let variables = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"];
    let named = variables.into_iter().find_map(|name| {
        let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
        Some(format!(" {name}={}", value.display()))
    });
    if cfg!(all(unix, not(target_vendor = "apple"))) && named.is_none() {
        return Err("there is no display, since neither DISPLAY nor WAYLAND_DISPLAY is set".into());
    }
    // winit panics when a library that it loads is missing, with a message that names it.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let outcome = panic::catch_unwind(EventLoop::new);
    panic::set_hook(hook);
    let cause = match outcome {
        Ok(Ok(event_loop)) => return Ok(event_loop),
        // The text begins with a place in winit's source.
        Ok(Err(error)) => error.to_string().splitn(2, ": ").last().unwrap_or_default().into(),
        Err(payload) => match payload.downcast::<String>() {
            Ok(text) => *text,
            Err(payload) => payload.downcast_ref::<&str>().map_or("", |text| text).into(),
        },
    };
    Err(format!("the display{} cannot be opened ({cause})", named.unwrap_or_default()))
}
