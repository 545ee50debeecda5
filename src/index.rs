//! Numbers that name things. Each kind has its own type, so that a state cannot pass for a rule.

/// Declares an index that counts from 0 inside the program, and from 1 wherever users see it.
macro_rules! index_type {
    ($(#[$about:meta])* $name:ident) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        #[allow(dead_code, reason = "each kind of index uses a part")]
        impl $name {
            pub const FIRST: Self = Self(0);

            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The first `count` of them.
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count as u32).map(Self)
            }

            /// From a number that a user gave, if it is one of the first `count`.
            pub fn from_number(number: usize, count: usize) -> Option<Self> {
                (1..=count).contains(&number).then(|| Self::new(number - 1))
            }
        }

        impl $crate::index::Numbered for $name {
            fn number(self) -> usize {
                self.index() + 1
            }
        }

        impl From<$name> for usize {
            fn from(index: $name) -> Self {
                index.index()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                (self.0 + 1).fmt(f)
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;
            fn index(&self, index: $name) -> &T {
                &self[index.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, index: $name) -> &mut T {
                &mut self[index.index()]
            }
        }
    };
}

pub(crate) use index_type;

pub trait Numbered: Copy {
    /// As users see it: from 1.
    fn number(self) -> usize;
}

/// The place of an argument.
impl Numbered for usize {
    fn number(self) -> usize {
        self + 1
    }
}

impl<T: Numbered> Numbered for &T {
    fn number(self) -> usize {
        (*self).number()
    }
}

/// Indices as stored files hold them.
pub fn from_one(indices: impl IntoIterator<Item = impl Numbered>) -> Vec<usize> {
    indices.into_iter().map(Numbered::number).collect()
}

/// Indices as users see them, with `separator` between them.
pub fn numbered(indices: impl IntoIterator<Item = impl Numbered>, separator: &str) -> String {
    indices.into_iter().map(|index| index.number().to_string()).collect::<Vec<_>>().join(separator)
}
