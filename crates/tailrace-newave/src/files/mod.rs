//! The files of a deck, each read into the deck's own terms.

pub(crate) mod blocks;
pub(crate) mod configuration;
mod factors;
pub(crate) mod floors;
pub(crate) mod general;
pub(crate) mod groups;
pub(crate) mod index;
pub(crate) mod inflows;
mod modifications;
pub(crate) mod penalties;
pub(crate) mod plant;
mod recent;
pub(crate) mod register;
mod risk;
mod settings;
mod special;
pub(crate) mod status;
pub(crate) mod system;
mod tailraces;
pub(crate) mod thermal;
mod water;
mod wind;

mod contents;
mod reader;

pub(crate) use contents::Contents;
