//! `buffon draw` and `buffon eval`.

pub mod draw;
pub mod eval;
pub mod family;
mod plot;
mod points;
mod values;

use std::ffi::OsString;

/// Puts a space before each negative number given to these commands. clap would take `-inf` or
/// `-.5` for an option, and its own remedy lets a list of numbers swallow the options after it.
pub fn shield_negative_numbers(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = arguments.collect();
    if arguments.get(1).is_some_and(|command| command == "draw" || command == "eval") {
        for argument in &mut arguments {
            if let Some(text) = argument.to_str()
                && text.starts_with('-')
                && text.parse::<f64>().is_ok()
            {
                *argument = format!(" {text}").into();
            }
        }
    }
    arguments
}
