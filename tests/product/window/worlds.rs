//! The title screen, saving and settings in a real window.
