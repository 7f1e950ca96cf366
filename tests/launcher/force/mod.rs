//! `--force`: stereo from the depth buffer of a mono program.
