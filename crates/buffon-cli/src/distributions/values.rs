//! How real numbers and counts are written.

use std::io::{self, Write};

use buffon_dist::Value;

pub trait Written: Value + Default {
    /// NumPy's name for the type.
    const DTYPE: &str;
    const IS_WHOLE: bool;

    fn le_bytes(self) -> [u8; 8];

    /// The shortest text that reads back as this value, and a line end.
    fn write_line(self, out: &mut impl Write) -> io::Result<()>;
}

impl Written for f64 {
    const DTYPE: &str = "<f8";
    const IS_WHOLE: bool = false;

    fn le_bytes(self) -> [u8; 8] {
        self.to_le_bytes()
    }

    fn write_line(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(zmij::Buffer::new().format(self).as_bytes())?;
        out.write_all(b"\n")
    }
}

impl Written for u64 {
    const DTYPE: &str = "<u8";
    const IS_WHOLE: bool = true;

    fn le_bytes(self) -> [u8; 8] {
        self.to_le_bytes()
    }

    fn write_line(self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{self}")
    }
}

/// The start of a `.npy` file of version 1.0 that holds a vector, padded to 128 bytes.
pub fn npy_header<T: Written>(length: u64) -> Vec<u8> {
    let fields =
        format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({length},), }}", T::DTYPE);
    [b"\x93NUMPY\x01\x00", &118_u16.to_le_bytes()[..], format!("{fields:<117}\n").as_bytes()]
        .concat()
}
