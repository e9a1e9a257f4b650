//! Writing values to an image and reading them back, with every length checked.

use std::sync::Arc;

use bytemuck::Pod;

use crate::Table;

/// The bytes of an image, mapped or in memory. They must start on an eight-byte boundary.
pub type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

const ALIGNMENT: usize = 8;
const BUFFER_BYTES: usize = 1 << 16;

/// The bytes are not what a [`Writer`] wrote.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the image is damaged")]
pub struct Damaged;

/// A value that can be kept in an image. [`stored!`](crate::stored) implements it for structs and plain enums.
pub trait Stored: Sized {
    fn write(&self, out: &mut Writer);
    fn read(from: &mut Reader) -> Result<Self, Damaged>;
}

type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// By default it gathers the bytes. They must be placed at a multiple of eight bytes in the image.
#[derive(Default)]
pub struct Writer<'a> {
    bytes: Vec<u8>,
    sink: Option<Sink<'a>>,
    /// How many bytes have gone to the sink.
    passed: usize,
}

impl<'a> Writer<'a> {
    /// Passes the bytes on as they come, so that a large image is never held in memory.
    pub fn to(sink: Sink<'a>) -> Self {
        Self { sink: Some(sink), ..Self::default() }
    }

    pub fn put<T: Stored>(&mut self, value: &T) {
        value.write(self);
    }

    /// Writes items that [`Reader::get`] reads back as a [`Table`].
    pub fn put_slice<T: Pod>(&mut self, items: &[T]) {
        self.put(&items.len());
        self.bytes.resize((self.passed + self.bytes.len()).next_multiple_of(ALIGNMENT) - self.passed, 0);
        let items = bytemuck::cast_slice(items);
        match &mut self.sink {
            Some(sink) if self.bytes.len() + items.len() >= BUFFER_BYTES => {
                sink(&self.bytes);
                sink(items);
                self.passed += self.bytes.len() + items.len();
                self.bytes.clear();
            }
            _ => self.bytes.extend_from_slice(items),
        }
    }

    /// The bytes that no sink has been given.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }
}

pub struct Reader {
    bytes: Bytes,
    at: usize,
}

impl Reader {
    /// Reads from `start`, where the bytes of a [`Writer`] begin.
    pub fn new(bytes: Bytes, start: usize) -> Self {
        Self { bytes, at: start }
    }

    pub fn get<T: Stored>(&mut self) -> Result<T, Damaged> {
        T::read(self)
    }

    #[inline]
    fn take(&mut self, count: usize) -> Result<&[u8], Damaged> {
        let start = self.at;
        self.at = start.checked_add(count).ok_or(Damaged)?;
        (*self.bytes).as_ref().get(start..self.at).ok_or(Damaged)
    }
}

macro_rules! stored_numbers {
    ($($number:ty),*) => {$(
        impl Stored for $number {
            fn write(&self, out: &mut Writer) {
                out.bytes.extend_from_slice(&self.to_le_bytes());
            }

            #[inline]
            fn read(from: &mut Reader) -> Result<Self, Damaged> {
                Ok(Self::from_le_bytes(from.take(size_of::<Self>())?.try_into().or(Err(Damaged))?))
            }
        }
    )*};
}
stored_numbers!(u8, u16, u32, u64, i32, i64, f32, f64);

macro_rules! stored_as {
    ($($own:ty => $plain:ty, $back:expr;)*) => {$(
        impl Stored for $own {
            fn write(&self, out: &mut Writer) {
                out.put(&(*self as $plain));
            }

            #[inline]
            fn read(from: &mut Reader) -> Result<Self, Damaged> {
                $back(from.get::<$plain>()?).ok_or(Damaged)
            }
        }
    )*};
}
stored_as! {
    usize => u64, |number| usize::try_from(number).ok();
    bool => u8, |byte| Some(byte != 0);
    char => u32, char::from_u32;
}

impl Stored for String {
    fn write(&self, out: &mut Writer) {
        out.put(&self.len());
        out.bytes.extend_from_slice(self.as_bytes());
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        let len = from.get()?;
        Ok(str::from_utf8(from.take(len)?).or(Err(Damaged))?.to_owned())
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn write(&self, out: &mut Writer) {
        out.put(&self.len());
        self.iter().for_each(|item| out.put(item));
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        let len: usize = from.get()?;
        // The length is not trusted with more memory than this until its items have been read.
        let mut items = Self::with_capacity(len.min(1024));
        for _ in 0..len {
            items.push(from.get()?);
        }
        Ok(items)
    }
}

impl<T: Stored> Stored for Option<T> {
    fn write(&self, out: &mut Writer) {
        out.put(&self.is_some());
        self.iter().for_each(|value| out.put(value));
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        from.get::<bool>()?.then(|| from.get()).transpose()
    }
}

impl<T: Stored> Stored for Arc<T> {
    fn write(&self, out: &mut Writer) {
        out.put(&**self);
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        from.get().map(Arc::new)
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn write(&self, out: &mut Writer) {
        out.put(&self.0);
        out.put(&self.1);
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        Ok((from.get()?, from.get()?))
    }
}

impl<T: Pod> Stored for Table<T> {
    fn write(&self, out: &mut Writer) {
        out.put_slice(self);
    }

    fn read(from: &mut Reader) -> Result<Self, Damaged> {
        let size = from.get::<usize>()?.checked_mul(size_of::<T>()).ok_or(Damaged)?;
        let start = from.at.next_multiple_of(ALIGNMENT);
        from.at = start.checked_add(size).ok_or(Damaged)?;
        Table::mapped(from.bytes.clone(), start..from.at)
    }
}

/// Implements [`Stored`]: `stored!(Rule { name, arity })` or `stored!(Type(_))`. A plain enum is declared inside it.
#[macro_export]
macro_rules! stored {
    ($(#[$outer:meta])* $visibility:vis enum $name:ident { $($(#[$inner:meta])* $variant:ident),* $(,)? }) => {
        $(#[$outer])*
        $visibility enum $name {
            $($(#[$inner])* $variant),*
        }

        impl $crate::Stored for $name {
            fn write(&self, out: &mut $crate::Writer) {
                out.put(&(*self as u8));
            }

            fn read(from: &mut $crate::Reader) -> Result<Self, $crate::Damaged> {
                let number = from.get::<u8>()?;
                [$(Self::$variant),*].into_iter().find(|&variant| variant as u8 == number).ok_or($crate::Damaged)
            }
        }
    };
    ($name:ident(_)) => {
        impl $crate::Stored for $name {
            fn write(&self, out: &mut $crate::Writer) {
                out.put(&self.0);
            }

            fn read(from: &mut $crate::Reader) -> Result<Self, $crate::Damaged> {
                from.get().map(Self)
            }
        }
    };
    ($name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::Stored for $name {
            fn write(&self, out: &mut $crate::Writer) {
                $(out.put(&self.$field);)*
            }

            fn read(from: &mut $crate::Reader) -> Result<Self, $crate::Damaged> {
                Ok(Self { $($field: from.get()?),* })
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Names;

    struct Sample {
        title: Option<String>,
        numbers: Table<u64>,
        names: Names,
    }
    stored!(Sample { title, numbers, names });

    fn written() -> Vec<u8> {
        let mut names = Names::default();
        (0..100).for_each(|number| assert_eq!(names.intern(&format!("né{number}")), number));
        let mut out = Writer::default();
        out.put(&Sample { title: Some("odd".into()), numbers: vec![3, 1 << 40].into(), names });
        out.finish()
    }

    #[test]
    fn values_come_back_as_written() {
        let mut sample: Sample = Reader::new(Arc::new(written()), 0).get().unwrap();
        assert_eq!(sample.title.as_deref(), Some("odd"));
        assert_eq!(*sample.numbers, [3, 1 << 40]);
        assert_eq!((sample.names.find("né42"), sample.names.get(7)), (Some(42), "né7"));
        assert_eq!(sample.names.intern("new"), 100);
    }

    #[test]
    fn a_sink_gets_the_same_bytes() {
        let value = (vec![(7_u8, Table::from(vec![1_u8; BUFFER_BYTES + 3])); 3], Table::from(vec![2_u64; 5]));
        let (mut whole, mut passed) = (Writer::default(), Vec::new());
        whole.put(&value);
        let mut sink = |bytes: &[u8]| passed.extend_from_slice(bytes);
        let mut out = Writer::to(&mut sink);
        out.put(&value);
        let rest = out.finish();
        assert!(rest.len() < BUFFER_BYTES);
        assert_eq!([passed, rest].concat(), whole.finish());
    }

    #[test]
    fn every_truncation_is_damage() {
        let bytes = written();
        for len in 0..bytes.len() {
            assert!(Reader::new(Arc::new(bytes[..len].to_vec()), 0).get::<Sample>().is_err());
        }
    }
}
