//! Checksums of stored files.

use std::io;

/// A hash that detects damage, as 16 hexadecimal digits. It is XXH3, and no defence against
/// forgery.
#[derive(Default)]
pub struct Checksum(twox_hash::XxHash3_64);

impl Checksum {
    pub fn of(bytes: &[u8]) -> String {
        format!("{:016x}", twox_hash::XxHash3_64::oneshot(bytes))
    }

    pub fn finish(&self) -> String {
        format!("{:016x}", std::hash::Hasher::finish(&self.0))
    }
}

impl io::Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        std::hash::Hasher::write(&mut self.0, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
