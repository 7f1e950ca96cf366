//! As much of TIFF's tag directories as MPO needs. Offsets count from the byte-order mark.

/// A big-endian header, with the first directory right behind it.
pub const HEADER: &[u8] = b"MM\0*\0\0\0\x08";

const FIELD_BYTES: usize = 12;

/// Reads a TIFF structure. Whatever lies outside it is `None`.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, big_endian: bytes.starts_with(b"MM") }
    }

    pub fn long(self, at: usize) -> Option<usize> {
        self.number(at, 4)
    }

    /// The first directory's offset.
    pub fn first(self) -> Option<usize> {
        self.long(4)
    }

    /// The offset of the directory after this one.
    pub fn next(self, directory: usize) -> Option<usize> {
        let fields = self.number(directory, 2)?;
        self.long(directory + 2 + fields * FIELD_BYTES).filter(|&next| next != 0)
    }

    /// A field's count, and its four-byte value or offset.
    pub fn field(self, directory: usize, tag: u16) -> Option<(usize, usize)> {
        let at = (0..self.number(directory, 2)?)
            .map(|index| directory + 2 + index * FIELD_BYTES)
            .find(|&at| self.number(at, 2) == Some(tag.into()))?;
        Some((self.long(at + 4)?, self.long(at + 8)?))
    }

    fn number(self, at: usize, length: usize) -> Option<usize> {
        let bytes = self.bytes.get(at..)?.get(..length)?.iter();
        let append = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    }
}

/// A field's value, to write.
pub enum Value<'a> {
    Short(u16),
    Long(u32),
    Bytes(&'a [u8]),
    Rational([u32; 2]),
    SignedRational([i32; 2]),
}

/// Appends a directory and its long values to a structure that begins with [`HEADER`]. If it is
/// `continued`, it points at whatever is appended next.
pub fn append_directory(tiff: &mut Vec<u8>, fields: &[(u16, Value)], continued: bool) {
    let values_at = tiff.len() + 2 + fields.len() * FIELD_BYTES + 4;
    let mut long_values = Vec::new();
    tiff.extend((fields.len() as u16).to_be_bytes());
    for (tag, value) in fields {
        let (kind, count, mut bytes): (u16, usize, Vec<u8>) = match value {
            Value::Short(number) => (3, 1, number.to_be_bytes().into()),
            Value::Long(number) => (4, 1, number.to_be_bytes().into()),
            Value::Rational(parts) => (5, 1, parts.map(u32::to_be_bytes).concat()),
            Value::Bytes(bytes) => (7, bytes.len(), bytes.to_vec()),
            Value::SignedRational(parts) => (10, 1, parts.map(i32::to_be_bytes).concat()),
        };
        if bytes.len() > 4 {
            let offset = (values_at + long_values.len()) as u32;
            long_values.append(&mut bytes);
            bytes.extend(offset.to_be_bytes());
        }
        bytes.resize(4, 0);
        tiff.extend([tag.to_be_bytes(), kind.to_be_bytes()].concat());
        tiff.extend((count as u32).to_be_bytes());
        tiff.extend(bytes);
    }
    let next = if continued { values_at + long_values.len() } else { 0 };
    tiff.extend((next as u32).to_be_bytes());
    tiff.extend(long_values);
}
