//! The pages, opened in headless Chromium.
#![cfg(unix)]

mod browser;
mod plan;
mod solution;
mod study;
