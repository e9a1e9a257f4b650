//! The few shapes that the drawings are made of. All text passes through here, and is escaped.

use unicode_width::UnicodeWidthStr;

/// Widths can be known without the font only if it is monospaced.
const FONTS: &str = "ui-monospace,SFMono-Regular,Menlo,Consolas,'DejaVu Sans Mono',monospace";
const LETTER_WIDTH: f32 = 0.61;
const MARGIN: f32 = 8.0;

/// What a piece of a drawing stands for. The colours can be read on white and on black.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Label,
    Word,
    Type,
    String,
    Tag,
    Faint,
    Clash,
}

impl Ink {
    fn class_and_colour(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain => ("plain", "currentColor"),
            Self::Label => ("label", "currentColor"),
            Self::Word => ("word", "#23865a"),
            Self::Type => ("type", "#3573d1"),
            Self::String => ("string", "#23865a"),
            Self::Tag => ("tag", "#b26b12"),
            Self::Faint => ("faint", "#7d8590"),
            Self::Clash => ("clash", "#dc3d43"),
        }
    }

    fn size(self) -> f32 {
        match self {
            Self::Label | Self::Word => 14.0,
            Self::Tag | Self::Faint => 10.0,
            _ => 12.0,
        }
    }

    pub fn width(self, text: &str) -> f32 {
        text.width() as f32 * self.size() * LETTER_WIDTH
    }
}

#[derive(Default)]
pub struct Canvas(String);

impl Canvas {
    /// Writes text from `x`, with its middle at height `y`, and returns its width.
    pub fn text(&mut self, ink: Ink, x: f32, y: f32, text: &str) -> f32 {
        let ((class, colour), size) = (ink.class_and_colour(), ink.size());
        let weight = if ink == Ink::Label { r#" font-weight="bold""# } else { "" };
        let (y, text_width, text) = (y + size * 0.35, ink.width(text), escape(text));
        self.0 += &format!(
            r#"<text class="{class}" x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}"{weight}>{text}</text>"#
        );
        text_width
    }

    pub fn centred_text(&mut self, ink: Ink, x: f32, y: f32, text: &str) {
        self.text(ink, x - ink.width(text) / 2.0, y, text);
    }

    pub fn line(&mut self, ink: Ink, points: &[(f32, f32)]) {
        let (class, colour) = ink.class_and_colour();
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0 +=
            &format!(r#"<polyline class="{class}" points="{}" fill="none" stroke="{colour}"/>"#, points.join(" "));
    }

    /// A tinted box. Without ink it cannot be seen, but can be clicked.
    pub fn frame(&mut self, ink: Option<Ink>, x: f32, y: f32, width: f32, height: f32) {
        let paint = match ink.map(Ink::class_and_colour) {
            Some((class, colour)) => format!(r#"class="{class}" stroke="{colour}" fill="{colour}" fill-opacity="0.1""#),
            None => r#"class="target" fill-opacity="0""#.to_owned(),
        };
        self.0 += &format!(r#"<rect {paint} x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="3"/>"#);
    }

    /// Starts a group with the attribute `data-KEY`.
    pub fn open(&mut self, key: &'static str, value: &str) {
        self.0 += &format!(r#"<g data-{key}="{}">"#, escape(value));
    }

    /// What is shown while the pointer rests on the open group.
    pub fn tooltip(&mut self, text: &str) {
        self.0 += &format!("<title>{}</title>", escape(text));
    }

    pub fn close(&mut self) {
        self.0 += "</g>";
    }

    pub fn finish(self, kind: &'static str, width: f32, height: f32) -> String {
        let [width, height] = [width, height].map(|extent| (extent + 2.0 * MARGIN).ceil());
        let size = format!(r#"width="{width}" height="{height}" viewBox="-{MARGIN} -{MARGIN} {width} {height}""#);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="{kind}" {size} font-family="{FONTS}">{}</svg>"#,
            self.0
        )
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(letter)),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(letter),
        }
    }
    escaped
}
