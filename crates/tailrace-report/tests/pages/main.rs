//! The pages, opened in headless Chromium.
#![cfg(unix)]

mod browser;
mod solution;
mod study;
