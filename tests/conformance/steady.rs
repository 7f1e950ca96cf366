//! A steady frame takes nothing from the heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::host::gl::GlHost;
use crate::host::vulkan::VulkanHost;
use crate::host::{Host, Setup};
use crate::modes::ROUTES;
use crate::scene::{confetti, usual};
use crate::target::Target;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it hands everything to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const SIZE: [u32; 2] = [96, 64];

fn counted<T>(total: &mut u64, call: impl FnOnce() -> T) -> T {
    let before = ALLOCATIONS.get();
    let value = call();
    *total += ALLOCATIONS.get() - before;
    value
}

/// `frame` gives the allocations of stereon's calls.
fn check<H: Host>(host: &mut H, frame: impl Fn(&mut H) -> u64) {
    host.set(&[("separation", "auto"), ("convergence", "auto"), ("mode", "side-by-side")]);
    let mut warming = 0;
    for (route, _) in ROUTES {
        host.set(&[("route", route)]);
        let mut counts = (0..60).map(|index| {
            host.controller().set_time(f64::from(index) / 60.0).unwrap();
            frame(host)
        });
        warming += counts.by_ref().take(45).sum::<u64>();
        assert_eq!(counts.sum::<u64>(), 0, "{route}");
    }
    assert!(warming > 0, "nothing is being counted");
}

fn a_steady_frame_allocates_nothing(target: Target) {
    let (cards, setup) = (confetti(), Setup { samples: 4, ..Setup::new(target, SIZE) });
    if !target.is_vulkan() {
        return check(&mut GlHost::new(setup), |host| {
            let mut total = 0;
            host.upload(&cards);
            host.bind_target();
            counted(&mut total, || host.stereo.set_projection(usual(SIZE))).unwrap();
            while let Some(view) = counted(&mut total, || host.stereo.next_view()) {
                host.draw_view(&cards, &view);
            }
            total
        });
    }
    check(&mut VulkanHost::new(setup), |host| {
        let (mut total, buffer, device) = (0, host.upload(&cards), host.device.clone());
        device
            .run(|commands| {
                counted(&mut total, || host.record(commands, &buffer, &cards, usual(SIZE)))
            })
            .unwrap();
        total
    });
}

crate::tests!([Gl21, Core33, Gles30, Vulkan, VulkanDynamic]: a_steady_frame_allocates_nothing);
