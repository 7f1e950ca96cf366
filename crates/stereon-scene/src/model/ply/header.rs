//! Parses the header of a PLY file: the encoding, and the elements with their properties.

use crate::model::error::{Problem, Result, quote};
use crate::model::text;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Ascii,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of the length, if the property is a list.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    /// Only a claim. Nothing may be allocated by it.
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    /// The number of the first property that has one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }
}

pub(super) struct Header {
    pub format: Format,
    pub elements: Vec<Element>,
    pub texture_files: Vec<String>,
}

impl Header {
    /// Takes lines up to and including `end_header`.
    pub fn parse<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<Self> {
        if !lines.next().is_some_and(|(_, line)| line.eq_ignore_ascii_case("ply")) {
            return Err(Problem::new("the first line is not \"ply\"")
                .remedy("Check that the file's extension matches its format."));
        }
        let mut format = None;
        let mut elements = Vec::new();
        let mut texture_files = Vec::new();
        for (number, line) in lines {
            let (keyword, rest) = text::keyword(line);
            let parsed = match keyword.to_ascii_lowercase().as_str() {
                "format" => parse_format(rest).map(|parsed| format = Some(parsed)),
                "element" => parse_element(rest).map(|element| elements.push(element)),
                "property" => match elements.last_mut() {
                    Some(element) => parse_property(rest).map(|p| element.properties.push(p)),
                    None => Err(Problem::new("a property comes before any element")),
                },
                "end_header" => {
                    let format = format.ok_or(Problem::new("the header has no \"format\" line"))?;
                    return Ok(Self { format, elements, texture_files });
                }
                // Old versions of Blender write remarks without "comment".
                _ => {
                    let (word, name) = text::keyword(rest);
                    if word.eq_ignore_ascii_case("TextureFile") {
                        texture_files.push(name.to_owned());
                    }
                    Ok(())
                }
            };
            parsed.map_err(|problem| problem.on_line(number))?;
        }
        Err(Problem::cut_short("the header has no \"end_header\" line"))
    }
}

fn parse_format(text: &str) -> Result<Format> {
    match text::keyword(text).0.to_ascii_lowercase().as_str() {
        "ascii" => Ok(Format::Ascii),
        "binary_little_endian" => Ok(Format::LittleEndian),
        "binary_big_endian" => Ok(Format::BigEndian),
        _ => Err(Problem::new(format!("{} is not a PLY format", quote(text)))),
    }
}

fn parse_element(text: &str) -> Result<Element> {
    let (name, count) = text::keyword(text);
    let count =
        count.parse().map_err(|_| Problem::new(format!("{} is not a count", quote(count))))?;
    Ok(Element { name: name.to_ascii_lowercase(), count, properties: Vec::new() })
}

fn parse_property(text: &str) -> Result<Property> {
    let lower = text.to_ascii_lowercase();
    let (length, scalar, name) = match lower.split_whitespace().collect::<Vec<_>>()[..] {
        ["list", length, scalar, name, ..] => (Some(parse_scalar(length)?), scalar, name),
        [scalar, name, ..] => (None, scalar, name),
        _ => return Err(Problem::new(format!("{} is not a type and a name", quote(text)))),
    };
    Ok(Property { name: name.to_owned(), scalar: parse_scalar(scalar)?, length })
}

fn parse_scalar(name: &str) -> Result<Scalar> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return Err(Problem::new(format!("{} is not a PLY type", quote(name)))),
    })
}
