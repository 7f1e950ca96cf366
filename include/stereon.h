/* stereon: stereo rendering over OpenGL and Vulkan. MIT OR Apache-2.0.
 *
 *     stereon_context *stereo = stereon_gl_create(NULL);      once, with the GL context current
 *     while (stereon_next_view(stereo, NULL)) draw_scene();   in place of draw_scene();
 *     stereon_destroy(stereo);
 *
 * Structures start with their own size. Zero one, set `size` to its sizeof, and fill in what you
 * need: zero is every field's default, and stereon reads and writes only `size` bytes. A size of 0
 * stands for the structure as it was first released.
 *
 * Matrices are 16 numbers in column-major order. Distances are in scene units along the view axis.
 * Strings are UTF-8. Positions are in pixels from the picture's top left corner.
 *
 * A call that fails returns a code or NULL, and stereon_last_error() says why. A pointer may be
 * NULL only where its comment says so; any other NULL is an error, not a crash. A context serves
 * one thread at a time, and its callbacks must not call it.
 *
 * This file is generated from crates/stereon-capi by `cargo xtask header`.
 */

#ifndef STEREON_H
#define STEREON_H

#include <stddef.h>
#include <stdint.h>

/* Vulkan's handles, of the types that vulkan.h gives them, so that this header does not need it. */
typedef struct VkInstance_T *stereon_VkInstance;
typedef struct VkPhysicalDevice_T *stereon_VkPhysicalDevice;
typedef struct VkDevice_T *stereon_VkDevice;
typedef struct VkCommandBuffer_T *stereon_VkCommandBuffer;
#if defined(_WIN64) || defined(__LP64__)
typedef struct VkImage_T *stereon_VkImage;
typedef struct VkImageView_T *stereon_VkImageView;
typedef struct VkRenderPass_T *stereon_VkRenderPass;
#else
typedef uint64_t stereon_VkImage;
typedef uint64_t stereon_VkImageView;
typedef uint64_t stereon_VkRenderPass;
#endif
#if defined(_WIN32)
#define STEREON_VKAPI __stdcall
#else
#define STEREON_VKAPI
#endif
typedef void (STEREON_VKAPI *stereon_vk_function)(void);
typedef stereon_vk_function (STEREON_VKAPI *stereon_vk_loader)(stereon_VkInstance, const char *);

/** The call did its work. */
#define STEREON_OK 0

/** A pointer is NULL, or a value cannot be used. */
#define STEREON_ERROR_ARGUMENT 1

/** A projection is missing, singular or not finite. */
#define STEREON_ERROR_PROJECTION 2

/** A setting has an unknown key or a bad value. */
#define STEREON_ERROR_SETTING 3

/** No OpenGL context is current, or another one is. */
#define STEREON_ERROR_NO_CONTEXT 4

/** The driver or the target lacks something that stereon needs. */
#define STEREON_ERROR_UNSUPPORTED 5

/** The call came at the wrong point of the frame, or while another was running. */
#define STEREON_ERROR_ORDER 6

/** The driver failed: no memory, a shader that does not build, a lost device. */
#define STEREON_ERROR_DRIVER 7

/** A fault in stereon itself. */
#define STEREON_ERROR_INTERNAL 8

/** The host's own camera, midway between the eyes. */
#define STEREON_EYE_MIDDLE 0

/** The left eye. */
#define STEREON_EYE_LEFT 1

/** The right eye. */
#define STEREON_EYE_RIGHT 2

/** The host draws where it always draws, and stereon copies each view out. */
#define STEREON_ROUTE_COPY 1

/** The host draws into stereon's target for each view. */
#define STEREON_ROUTE_OFFSCREEN 2

/** The host draws straight into the final picture. */
#define STEREON_ROUTE_DIRECT 3

/**
 * The host draws into the framebuffer and viewport that each view has set. On Vulkan, it draws
 * after stereon_vk_begin_pass in place of beginning its own pass.
 */
#define STEREON_PROMISE_TARGET 1

/**
 * The host leaves each view's colour mask and scissor alone. On Vulkan, it draws with a pipeline
 * that has the view's color_mask.
 */
#define STEREON_PROMISE_MASKS 2

/** Depth from -1 to 1, y up. */
#define STEREON_CLIP_GL 0

/** Depth from 0 to 1, y up: OpenGL under glClipControl, or Vulkan with a flipped viewport. */
#define STEREON_CLIP_ZERO_TO_ONE 1

/** Depth from 0 to 1, y down. */
#define STEREON_CLIP_VULKAN 2

/** An orthographic camera looks down -z, as glOrtho's does. */
#define STEREON_DEPTH_AUTO 0

/** Farther things have greater depth. A left-handed orthographic host says this. */
#define STEREON_DEPTH_FORWARD 1

/** Farther things have less depth. */
#define STEREON_DEPTH_REVERSED 2

/** A frame could not be drawn in stereo. */
#define STEREON_LOG_ERROR 1

/** A setting was ignored, or the next best thing was done. */
#define STEREON_LOG_WARN 2

/** The mode and route, when they change. */
#define STEREON_LOG_INFO 3

/** Targets, when they are made. */
#define STEREON_LOG_DEBUG 4

/** Stereo for one OpenGL context, or for one Vulkan device and queue. */
typedef struct stereon_context stereon_context;

/** What a call came to: STEREON_OK or a STEREON_ERROR_ code. */
typedef int32_t stereon_result;

/** One picture for the host to draw. */
typedef struct stereon_view {
    /** sizeof(stereon_view), set by the host. */
    uint32_t size;
    /** How many views came before it in this frame. */
    uint32_t index;
    /** A STEREON_EYE_ value. */
    int32_t eye;
    /**
     * Where it goes: 0 for the first or only place (the left eye's, unless they are swapped), 1 for
     * the second.
     */
    int32_t slot;
    /** The x, y, width and height to draw into, as the API counts pixels. Zeros for a NULL context. */
    int32_t viewport[4];
    /** The channels that it may write: 1 red, 2 green, 4 blue, 8 alpha, as VkColorComponentFlags. */
    uint32_t color_mask;
    /** The projection to draw with, in place of the host's. */
    float projection[16];
    /** The projection for the sky and whatever else stands for infinity. */
    float infinity_projection[16];
    /** A projection whose frustum holds both eyes'. */
    float culling_projection[16];
    /**
     * Turns the host's clip coordinates into this view's: put it in front of a combined
     * model-view-projection matrix.
     */
    float clip_matrix[16];
    /** `projection` in double precision. */
    double projection_d[16];
    /** `infinity_projection` in double precision. */
    double infinity_projection_d[16];
    /** `culling_projection` in double precision. */
    double culling_projection_d[16];
    /** `clip_matrix` in double precision. */
    double clip_matrix_d[16];
} stereon_view;

/** What the current or latest frame does. */
typedef struct stereon_status {
    /** sizeof(stereon_status), set by the host. */
    uint32_t size;
    /** STEREON_OK, or what kept the frame from being stereo. */
    stereon_result result;
    /** The name of the mode that is shown, after any fallback. */
    char mode[32];
    /** The STEREON_ROUTE_ that is taken. */
    int32_t route;
    /** Nonzero if the two parallaxes are known: when depth is measured, or the host gives bounds. */
    int32_t has_parallax;
    /** The distance between the eyes. */
    double separation;
    /** The distance that appears on the screen's plane. */
    double convergence;
    /** The parallax of the nearest visible thing, in pixels. Negative is in front of the screen. */
    double nearest_parallax;
    /** The parallax of the farthest visible thing, in pixels. */
    double farthest_parallax;
    /**
     * Vulkan only: nonzero if the frame was drawn before its depth could be read. For a still
     * picture, let it finish and draw it again.
     */
    int32_t provisional;
    /**
     * Nonzero once auto values have come to rest for the depth last measured, which is one frame's in
     * four. A host that draws on demand draws eight frames after a change, and on until they have.
     */
    int32_t settled;
} stereon_status;

/** Receives one log line, without a line ending, at a STEREON_LOG_ level. */
typedef void (*stereon_log_callback)(void *user, int32_t level, const char *line);

/** Any OpenGL function. */
typedef void (*stereon_gl_function)(void);

/** Finds an OpenGL function by name, as glfwGetProcAddress and eglGetProcAddress do. */
typedef stereon_gl_function (*stereon_gl_loader)(const char *name);

/**
 * How a context starts. The user's stereon.toml and STEREON_ variables win over the settings here.
 * A bad value is logged and ignored.
 */
typedef struct stereon_desc {
    /** sizeof(stereon_desc). */
    uint32_t size;
    /** STEREON_PROMISE_ flags. Each opens a faster route. */
    uint32_t promises;
    /** The name of a display mode, or NULL for "auto". */
    const char *mode;
    /** The distance between the eyes, or 0 for auto. */
    double separation;
    /** The distance that appears on the screen's plane, or 0 for auto. */
    double convergence;
    /** Any other settings as key, value, key, value, ..., NULL; or NULL. */
    const char *const *settings;
    /** Nonzero leaves the user's file and environment unread. */
    int32_t ignore_user_settings;
    /** A STEREON_DEPTH_ value, which only an orthographic projection needs. */
    int32_t depth_order;
    /** Where log lines go, or NULL for standard error. */
    stereon_log_callback log;
    /** Passed to `log`. */
    void *log_user;
    /** OpenGL only: the host's loader, or NULL for the one that the process already uses. */
    stereon_gl_loader gl_loader;
} stereon_desc;

/**
 * Makes output 0 or 1 the place where drawing goes: it binds that output's framebuffer, or makes
 * its window current with the same GL context.
 */
typedef void (*stereon_gl_output_callback)(void *user, int32_t output);

/** A cross that stereon draws in both eyes. */
typedef struct stereon_cursor {
    /** sizeof(stereon_cursor). */
    uint32_t size;
    /** The pointer's position in the window. */
    double position[2];
    /** Its distance in the scene, or 0 for the screen's plane. */
    double distance;
} stereon_cursor;

/** What lies under a position in the window. */
typedef struct stereon_pick_result {
    /** sizeof(stereon_pick_result), set by the host. */
    uint32_t size;
    /** Nonzero if the position is in an eye's picture. Otherwise the rest is zero. */
    int32_t inside;
    /** The STEREON_EYE_ whose picture is there; the middle one where the eyes share their pixels. */
    int32_t eye;
    /**
     * The same spot in the host's own window coordinates, for picking code that knows no stereo.
     * It is exact for things at the convergence distance.
     */
    double position[2];
    /** The same spot in an overlay on the screen's plane, for menus and buttons. */
    double overlay_position[2];
    /** Where the ray starts, on the near plane, in the space that the projection takes points from. */
    double origin[3];
    /** The ray's unit direction. */
    double direction[3];
} stereon_pick_result;

/**
 * A flat screen and the two eyes before it. The points are in the right-handed space that the
 * projection takes points from, which is then the room.
 */
typedef struct stereon_head {
    /** sizeof(stereon_head). */
    uint32_t size;
    /** The screen's lower left corner, as the viewer sees it. */
    double lower_left[3];
    /** Its lower right corner. */
    double lower_right[3];
    /** Its upper left corner. */
    double upper_left[3];
    /** The left eye. */
    double left_eye[3];
    /** The right eye. */
    double right_eye[3];
} stereon_head;

/** Both eyes as sRGB-encoded RGBA of 8 bits a channel, in tight rows from the top down. */
typedef struct stereon_eyes {
    /** sizeof(stereon_eyes), set by the host. */
    uint32_t size;
    /** Each eye's width. */
    uint32_t width;
    /** Each eye's height. */
    uint32_t height;
    /** The left eye's width * height * 4 bytes. */
    const uint8_t *left;
    /** The right eye's. */
    const uint8_t *right;
} stereon_eyes;

/** A perspective camera, as gluLookAt and gluPerspective describe one. */
typedef struct stereon_camera {
    /** sizeof(stereon_camera). */
    uint32_t size;
    /** Where it stands, midway between the eyes. */
    double position[3];
    /** What it looks at. */
    double target[3];
    /** Which way is up, or zeros for +y. */
    double up[3];
    /** The vertical field of view, in degrees. */
    double fov_y_degrees;
    /** The picture's width over its height. */
    double aspect;
    /** The distance of the near plane, or 0 for 1/20 of the target's. */
    double z_near;
    /** The distance of the far plane, which may be infinite, or 0 for 100 times the target's. */
    double z_far;
} stereon_camera;

/** The arguments of glFrustum. */
typedef struct stereon_frustum {
    /** sizeof(stereon_frustum), set by the host. */
    uint32_t size;
    /** The left edge, on the near plane. */
    double left;
    /** The right edge. */
    double right;
    /** The bottom edge. */
    double bottom;
    /** The top edge. */
    double top;
    /** The distance of the near plane. */
    double z_near;
    /** The distance of the far plane, which may be infinite. */
    double z_far;
} stereon_frustum;

/** A rig. Exactly one of `projection`, `projection_d`, `camera` and `frustum` is not NULL. */
typedef struct stereon_rig {
    /** sizeof(stereon_rig). */
    uint32_t size;
    /** The STEREON_CLIP_ space of the matrices that go in and come out. */
    int32_t clip_space;
    /**
     * The host's projection: perspective or orthographic, symmetric or not, with a finite or infinite
     * far plane, and depth either way.
     */
    const float *projection;
    /** The same in double precision. */
    const double *projection_d;
    /** The host's camera. */
    const struct stereon_camera *camera;
    /** The host's frustum. */
    const struct stereon_frustum *frustum;
    /** A tracked head, which then decides separation and convergence; or NULL. */
    const struct stereon_head *head;
    /** The distance between the eyes, or 0 for about 1/30 of the convergence. */
    double separation;
    /**
     * The distance that appears on the screen's plane, or 0 for the camera's target or a guess from
     * the near and far planes.
     */
    double convergence;
    /** A STEREON_DEPTH_ value, which only an orthographic projection needs. */
    int32_t depth_order;
    /** Nonzero turns the eyes inward. That gives vertical parallax, which tires the eyes. */
    int32_t toe_in;
} stereon_rig;

/** One eye of a rig. Its offset is in its projections, so both eyes use the same model-view matrix. */
typedef struct stereon_rig_eye {
    /** sizeof(stereon_rig_eye), set by the host. */
    uint32_t size;
    /** The projection to draw with, in place of the host's. */
    float projection[16];
    /** The projection for the sky and whatever else stands for infinity. */
    float infinity_projection[16];
    /** A projection whose frustum holds both eyes'. */
    float culling_projection[16];
    /** The camera's matrix from the world, or the identity for a rig without a camera. */
    float view_matrix[16];
    /** `projection` in double precision. */
    double projection_d[16];
    /** `infinity_projection` in double precision. */
    double infinity_projection_d[16];
    /** `culling_projection` in double precision. */
    double culling_projection_d[16];
    /** `view_matrix` in double precision. */
    double view_matrix_d[16];
    /**
     * The culling frustum's left, right, bottom, top, near and far planes. A point is inside where
     * a x + b y + c z + d >= 0.
     */
    double culling_planes[6][4];
    /** The rig's separation. */
    double separation;
    /** The rig's convergence. */
    double convergence;
} stereon_rig_eye;

/** The host's device, and how it renders. Every frame of one context goes to one graphics queue. */
typedef struct stereon_vk_device {
    /** sizeof(stereon_vk_device). */
    uint32_t size;
    /** When the host begins a frame, the one this many before it has finished. 0 means 8. */
    uint32_t frames_in_flight;
    /** An instance of Vulkan 1.1 or later. */
    stereon_VkInstance instance;
    /** The physical device. */
    stereon_VkPhysicalDevice physical_device;
    /** The device. */
    stereon_VkDevice device;
    /** vkGetInstanceProcAddr, or NULL for that of the loader which the process already uses. */
    stereon_vk_loader loader;
    /** Nonzero if the host has enabled dynamicRendering. Stereon then uses no render pass. */
    int32_t dynamic_rendering;
    /** The VkFormat of the depth attachment in stereon_vk_begin_pass, or 0 for none. */
    int32_t depth_format;
    /** The samples for each pixel in stereon_vk_begin_pass. 0 means 1. */
    uint32_t samples;
    /** Nonzero if the host's projection has y up, and it draws with a viewport of negative height. */
    int32_t flipped_viewport;
} stereon_vk_device;

/** What to ask for when creating the device and the swapchain. */
typedef struct stereon_vk_requirements {
    /** sizeof(stereon_vk_requirements), set by the host. */
    uint32_t size;
    /** The least API version. */
    uint32_t api_version;
    /** The number of device extensions to enable. */
    uint32_t extension_count;
    /** Nonzero if the dynamicRendering feature is to be enabled. */
    int32_t dynamic_rendering;
    /** The names of those extensions, which are static. */
    const char *extensions[16];
    /** The VkImageUsageFlags of the target's images that serve every route. */
    uint32_t image_usage;
    /** The usage to add when each eye has an output. */
    uint32_t pair_usage;
} stereon_vk_requirements;

/** One layer of one of the host's single-sampled colour images. This structure will not grow. */
typedef struct stereon_vk_image {
    /** The image. */
    stereon_VkImage image;
    /** A 2D view of that layer's first mip level. */
    stereon_VkImageView view;
    /** The layer. */
    uint32_t layer;
} stereon_vk_image;

/**
 * The depth attachment of a host that begins its own passes, for auto values to follow. It has
 * SAMPLED usage and the size of what the host draws into, and the host's pass stores it.
 */
typedef struct stereon_vk_depth {
    /** sizeof(stereon_vk_depth). */
    uint32_t size;
    /** Its VkFormat. */
    int32_t format;
    /** The image. */
    stereon_VkImage image;
    /** A view of its depth aspect alone. */
    stereon_VkImageView view;
    /** The VkImageLayout in which the host's pass leaves it, and stereon does too. */
    int32_t layout;
    /** Its samples for each pixel. 0 means 1. */
    uint32_t samples;
} stereon_vk_depth;

/**
 * The host's own eye images, with SAMPLED and COLOR_ATTACHMENT usage. The host draws each view into
 * the image of its slot. Stereon may paint a cursor or a floating window into them.
 */
typedef struct stereon_vk_eyes {
    /** sizeof(stereon_vk_eyes). */
    uint32_t size;
    /** Their VkFormat. */
    int32_t format;
    /** The image of each slot. */
    struct stereon_vk_image images[2];
    /** Their width, which need not be the target's. */
    uint32_t width;
    /** Their height. */
    uint32_t height;
    /** The VkImageLayout in which the host leaves them, and stereon does too. */
    int32_t layout;
} stereon_vk_eyes;

/** Where one frame is recorded, and where its picture goes. */
typedef struct stereon_vk_frame {
    /** sizeof(stereon_vk_frame). */
    uint32_t size;
    /** The target's VkFormat: RGBA in any order, UNORM, SRGB or SFLOAT. */
    int32_t format;
    /** A primary command buffer that is recording, outside any render pass. It is submitted once. */
    stereon_VkCommandBuffer command_buffer;
    /** The image for the picture. A swapchain's may be waited for at COLOR_ATTACHMENT_OUTPUT. */
    struct stereon_vk_image target;
    /** The target's width. */
    uint32_t width;
    /** The target's height. */
    uint32_t height;
    /** The target's VkImageLayout now. With 0 (UNDEFINED) its contents are lost. */
    int32_t initial_layout;
    /**
     * The VkImageLayout in which the frame leaves the target, or 0 for PRESENT_SRC_KHR. A host that
     * begins its own passes leaves it in this layout after each view.
     */
    int32_t final_layout;
    /** The x, y, width and height of the part that the picture takes, or zeros for all. */
    int32_t area[4];
    /** What stereon_vk_begin_pass clears colour to. */
    float clear_color[4];
    /**
     * A number that changes whenever the host destroys a view that it has handed over. Stereon keeps
     * its framebuffers while it stays the same; with 0 it makes new ones in every frame.
     */
    uint64_t generation;
    /**
     * An output for the right eye, like the target in all else: a stereo swapchain's layer 1, or a
     * second window's image. In modes other than quad-buffer it gets a copy of the picture. Or zeros.
     */
    struct stereon_vk_image right_target;
    /** The depth attachment of the host's own passes, or NULL. */
    const struct stereon_vk_depth *depth;
    /** The host's own eye images, or NULL. */
    const struct stereon_vk_eyes *eyes;
} stereon_vk_frame;

#ifdef __cplusplus
extern "C" {
#endif /* __cplusplus */

/** The version of the library, such as "0.1.0". */
const char *stereon_version(void);

/**
 * The cause of this thread's latest failure and its remedy, or "" if there has been none. The
 * string lasts until the thread's next failure.
 */
const char *stereon_last_error(void);

/** The code of this thread's latest failure, or STEREON_OK if there has been none. */
stereon_result stereon_last_result(void);

/**
 * Gives the projection of a host with shaders, for the frames that follow. A bad one is kept, so
 * that they are drawn with it in mono.
 */
stereon_result stereon_set_projection(struct stereon_context *context, const float *projection);

/** As stereon_set_projection, in double precision. */
stereon_result stereon_set_projection_d(struct stereon_context *context, const double *projection);

/**
 * Returns nonzero while there is a view to draw. The call that returns 0 has resolved the frame,
 * and the host then swaps or submits. Draw everything, background included, inside the loop. A
 * frame may have more views than eyes, so move the scene outside it.
 *
 * With a NULL view on OpenGL, stereon reads the fixed-function projection and the viewport when the
 * frame starts, loads each view's projection, and puts the host's back. A host with shaders calls
 * stereon_set_projection and draws with `view->projection`.
 *
 * A frame that cannot be stereo, even for a NULL context, has one view with the host's own
 * projection, so the host goes on drawing. stereon_last_error() then says why.
 */
int stereon_next_view(struct stereon_context *context, struct stereon_view *view);

/**
 * Gives up a frame whose loop was left early. The host gets its OpenGL state back, or its Vulkan
 * target in the final layout. Outside a frame it does nothing.
 */
stereon_result stereon_end_frame(struct stereon_context *context);

/**
 * Frees a context, which may be NULL. On OpenGL its objects are deleted if its GL context is
 * current, and otherwise go when that does. On Vulkan no frame may be in flight, and the device
 * must still exist.
 */
void stereon_destroy(struct stereon_context *context);

/** The name of the display mode with this number, from 0 up, or NULL past the last: for a menu. */
const char *stereon_mode_name(uint32_t index);

/**
 * Changes a setting, over the descriptor, the file and the environment, as in
 * stereon_set(stereo, "mode", "side-by-side"). A bad value changes nothing. `stereon info` and
 * docs/settings.md list the keys.
 */
stereon_result stereon_set(struct stereon_context *context, const char *key, const char *value);

/** As stereon_set, for a number, whatever the locale. */
stereon_result stereon_set_number(struct stereon_context *context, const char *key, double value);

/** Writes a setting's value, as stereon_set takes it, into a buffer of `capacity` bytes. */
stereon_result stereon_get(struct stereon_context *context,
                           const char *key,
                           char *buffer,
                           size_t capacity);

/** Tells what the current or latest frame does. */
stereon_result stereon_get_status(struct stereon_context *context, struct stereon_status *status);

/**
 * Why the latest frame did something other than what was asked, and the remedy; else "". The string
 * lasts until the next call of this function, or until the context is destroyed.
 */
const char *stereon_reason(struct stereon_context *context);

/**
 * Gives the distances of the nearest and farthest visible things, for auto values to follow in
 * place of the depth buffer. The far one may be infinite. Two zeros go back to the depth buffer.
 */
stereon_result stereon_set_depth_bounds(struct stereon_context *context,
                                        double nearest,
                                        double farthest);

/** Says that the next frame shows another scene, so that auto values jump to suit it. */
stereon_result stereon_cut(struct stereon_context *context);

/** Gives the next frame's time, for a host whose frames do not follow the clock. */
stereon_result stereon_set_time(struct stereon_context *context, double seconds);

/**
 * Gives the screen position of the window's top left pixel, which the modes rows, columns and
 * checkerboard need. On X11 stereon finds it by itself.
 */
stereon_result stereon_set_window_origin(struct stereon_context *context, int32_t x, int32_t y);

/**
 * Gives the number of the refresh that will show the next frame. In mode frame-sequential even
 * numbers show the left eye, so a missed refresh does not swap the eyes for good.
 */
stereon_result stereon_set_refresh(struct stereon_context *context, uint64_t count);

/**
 * Makes a context for the current OpenGL context: 2.1 with framebuffer objects, anything later, or
 * OpenGL ES 3. A NULL descriptor means the defaults. It returns NULL only when stereon cannot work
 * at all; the view loop then still draws once, in mono.
 */
struct stereon_context *stereon_gl_create(const struct stereon_desc *desc);

/**
 * Turns the fixed-function projection that the host has just set, inside the view loop, into the
 * current view's. Calling it twice does no harm.
 */
stereon_result stereon_gl_apply_view(struct stereon_context *context);

/**
 * Gives each eye an output of its own, such as a window for each projector, which the modes auto
 * and quad-buffer then use; NULL takes them away. Both have the size and format of output 0, which
 * is the one that is selected when a frame starts and ends. Other modes leave output 1 alone.
 */
stereon_result stereon_gl_set_outputs(struct stereon_context *context,
                                      stereon_gl_output_callback select,
                                      void *user);

/**
 * Says that the current view's text and menus follow, to appear whole and undistorted in both eyes
 * at `distance` in the scene, or for 0 on the screen's plane.
 *
 * `matrix`, unless NULL, gets 16 numbers to put in front of their 2D projection. In a
 * fixed-function frame stereon does that to the projection that the host has just set. On OpenGL
 * the scene's depth is taken now, so the overlay may clear or write depth; on Vulkan it must not.
 */
stereon_result stereon_begin_overlay(struct stereon_context *context,
                                     double distance,
                                     float *matrix);

/** Shows a cursor in both eyes from the next frame on, or for NULL none. */
stereon_result stereon_set_cursor(struct stereon_context *context,
                                  const struct stereon_cursor *cursor);

/** Tells which eye and ray lie under a position in the latest frame, in any mode. */
stereon_result stereon_pick(struct stereon_context *context,
                            double x,
                            double y,
                            struct stereon_pick_result *result);

/**
 * Tracks a head before a physical screen from the next frame on, or for NULL stops. The host's
 * projection then lends only its near and far planes.
 */
stereon_result stereon_set_head(struct stereon_context *context, const struct stereon_head *head);

/**
 * Asks for a screenshot of both eyes at the picture's full size, whatever the mode. The next frame
 * has two more views for it.
 */
stereon_result stereon_request_eyes(struct stereon_context *context);

/**
 * Gives that screenshot: on OpenGL after its frame's loop, on Vulkan once its commands have
 * finished. Until then the result is STEREON_ERROR_ORDER. The bytes are the context's, and last
 * until the next request.
 */
stereon_result stereon_get_eyes(struct stereon_context *context, struct stereon_eyes *eyes);

/**
 * Shows two eyes in `rgba`, a picture of `width` by `height` like theirs, on the CPU. It needs no
 * context. `settings` is key, value, ..., NULL, or NULL; the user's own are not read.
 */
stereon_result stereon_compose(const char *const *settings,
                               const struct stereon_eyes *eyes,
                               uint32_t width,
                               uint32_t height,
                               uint8_t *rgba);

/** Gives the matrices of one STEREON_EYE_. */
stereon_result stereon_rig_get_eye(const struct stereon_rig *rig,
                                   int32_t eye,
                                   struct stereon_rig_eye *result);

/**
 * Gives one eye's arguments for glFrustum, for a host that moves the camera itself: it then puts
 * the eye half the separation to its side. The rig must be off-axis and in perspective.
 */
stereon_result stereon_rig_get_frustum(const struct stereon_rig *rig,
                                       int32_t eye,
                                       struct stereon_frustum *result);

/**
 * Gives the parallax of a point at `distance`: in pixels of a picture `width` wide or, for a width
 * of 0, in scene units on the convergence plane. Positive is behind the screen.
 */
stereon_result stereon_rig_get_parallax(const struct stereon_rig *rig,
                                        double distance,
                                        double width,
                                        double *parallax);

/**
 * Tells what a host must enable, before it creates its device: the handles in `device` may be
 * NULL, and so may `device`. `api_version` is the lower of the instance's and the physical device's.
 */
stereon_result stereon_vk_get_requirements(const struct stereon_vk_device *device,
                                           uint32_t api_version,
                                           struct stereon_vk_requirements *requirements);

/**
 * Makes a context on the host's device, or returns NULL. A NULL descriptor means the defaults.
 * Stereon records into the host's command buffers, and never submits or waits.
 */
struct stereon_context *stereon_vk_create(const struct stereon_vk_device *device,
                                          const struct stereon_desc *desc);

/**
 * Gives a render pass for the host's pipelines, compatible with what stereon_vk_begin_pass begins on
 * images of this VkFormat. The context owns it. Under dynamic rendering it is VK_NULL_HANDLE.
 */
stereon_result stereon_vk_get_render_pass(struct stereon_context *context,
                                          int32_t format,
                                          stereon_VkRenderPass *render_pass);

/**
 * Starts a frame, after stereon_set_projection and before the view loop. After an error the loop has
 * no views. Stereon's passes replace the bound pipeline, descriptor sets, push constants, viewport
 * and scissor, so the host sets them for each view.
 */
stereon_result stereon_vk_begin_frame(struct stereon_context *context,
                                      const struct stereon_vk_frame *frame);

/**
 * Begins a pass into the current view's place, in place of the host's own. It clears colour, depth
 * (to the far plane) and stencil, and sets the viewport and scissor, which must be dynamic in the
 * host's pipelines. stereon_next_view ends it.
 */
stereon_result stereon_vk_begin_pass(struct stereon_context *context);

/** Ends that pass, for a host with more to record before the next view. */
stereon_result stereon_vk_end_pass(struct stereon_context *context);

#ifdef __cplusplus
}  /* extern "C" */
#endif  /* __cplusplus */

#endif  /* STEREON_H */
