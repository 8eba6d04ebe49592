//! A NEWAVE deck in, a Tailrace case out.
