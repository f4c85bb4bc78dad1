//! Generators, streams and transforms from bits to variates.

#![no_std]
