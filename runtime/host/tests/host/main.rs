//! Tests of the host through its public interface, on a program that is described by hand.
#![cfg(test)]

mod fixture;
mod library;
mod simulate;
mod tables;
mod timing;
mod vcd;
