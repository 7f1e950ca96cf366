//! The stereo rig, display modes, settings and frame plan of stereon.
