//! The pages, opened in headless Chromium.
#![cfg(unix)]

mod blocks;
mod browser;
mod diff;
mod measures;
mod plan;
mod solution;
mod study;
