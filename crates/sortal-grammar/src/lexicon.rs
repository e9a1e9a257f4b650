//! Lexical entries and irregular forms, in tables that an image maps.

use bytemuck::{Pod, Zeroable};
use sortal_image::{Names, Rows, Table, stored};
use sortal_structures::{Failure, Heap, Instruction, Place, Signature, Structure, Type};

use crate::{Irregular, Location};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId(pub u32);

/// An entry's sign. A description is far smaller, and is built when its word occurs.
#[derive(Debug, Clone, Copy)]
pub enum Sign<'a> {
    Described(&'a [Instruction]),
    Built(&'a Structure),
}

#[derive(Debug, Clone, Copy)]
pub struct NewEntry<'a> {
    pub name: &'a str,
    /// The words, as [`Grammar::fold`](crate::Grammar::fold) gives them. There is at least one.
    pub words: &'a [&'a str],
    /// The type that a ranking model knows the entry by.
    pub lexical_type: Type,
    pub sign: Sign<'a>,
    /// A generic entry is tried on every token, whatever its words.
    pub generic: bool,
    pub location: Location,
    pub documentation: &'a str,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    name: u32,
    lexical_type: Type,
    is_built: u32,
    /// The previous entry with the same first word, plus one.
    previous: u32,
    /// The predicate and the constant of its first relation, each plus one.
    first_relation: [u32; 2],
    location: Location,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct IrregularRow {
    form: u32,
    rule: u32,
    stem: u32,
    previous_of_form: u32,
    previous_of_stem: u32,
}

/// For each word, the last row (plus one) of each chain that it heads.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Chains {
    entry: u32,
    form: u32,
    stem: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Lexicon {
    names: Names,
    words: Names,
    chains: Table<Chains>,
    entries: Table<Entry>,
    entry_words: Rows<u32>,
    signs: Rows<u32>,
    documentation: Rows<u8>,
    generics: Vec<u32>,
    irregulars: Table<IrregularRow>,
}
stored!(Lexicon { names, words, chains, entries, entry_words, signs, documentation, generics, irregulars });

impl Lexicon {
    pub fn add(&mut self, entry: NewEntry<'_>) -> EntryId {
        let id = self.entries.len() as u32;
        let words: Vec<u32> = entry.words.iter().map(|word| self.word_number(word)).collect();
        let mut previous = 0;
        if entry.generic {
            self.generics.push(id);
        } else {
            previous = self.chains.edit(|chains| std::mem::replace(&mut chains[words[0] as usize].entry, id + 1));
        }
        self.entry_words.push(&words);
        self.documentation.push(entry.documentation.as_bytes());
        self.signs.push(match entry.sign {
            Sign::Described(description) => bytemuck::cast_slice(description),
            Sign::Built(structure) => bytemuck::cast_slice(structure.cells()),
        });
        let (name, is_built) = (self.names.intern(entry.name), matches!(entry.sign, Sign::Built(_)).into());
        self.entries.push(Entry {
            name,
            lexical_type: entry.lexical_type,
            is_built,
            previous,
            first_relation: [0; 2],
            location: entry.location,
        });
        EntryId(id)
    }

    /// Notes what generation finds an entry by: the predicate of its first relation, and the constant if there is one.
    pub fn set_first_relation(&mut self, entry: EntryId, predicate: Type, constant: Option<Type>) {
        let numbers = [predicate.0 + 1, constant.map_or(0, |constant| constant.0 + 1)];
        self.entries.edit(|entries| entries[entry.0 as usize].first_relation = numbers);
    }

    /// `None` if the entry has no relations.
    pub fn first_relation(&self, entry: EntryId) -> Option<(Type, Option<Type>)> {
        let [predicate, constant] = self.entries[entry.0 as usize].first_relation.map(|it| it.checked_sub(1).map(Type));
        Some((predicate?, constant))
    }

    pub fn add_irregular(&mut self, irregular: Irregular<'_>) {
        let (form, stem) = (self.word_number(irregular.form), self.word_number(irregular.stem));
        let next = self.irregulars.len() as u32 + 1;
        let (previous_of_form, previous_of_stem) = self.chains.edit(|chains| {
            let of_form = std::mem::replace(&mut chains[form as usize].form, next);
            (of_form, std::mem::replace(&mut chains[stem as usize].stem, next))
        });
        self.irregulars.push(IrregularRow {
            form,
            rule: irregular.rule as u32,
            stem,
            previous_of_form,
            previous_of_stem,
        });
    }

    fn word_number(&mut self, word: &str) -> u32 {
        let number = self.words.intern(word);
        if number as usize == self.chains.len() {
            self.chains.push(Chains::zeroed());
        }
        number
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = EntryId> + use<> {
        (0..self.entries.len() as u32).map(EntryId)
    }

    pub fn generics(&self) -> impl ExactSizeIterator<Item = EntryId> {
        self.generics.iter().copied().map(EntryId)
    }

    /// Every word of an entry or an irregular form.
    pub fn vocabulary(&self) -> impl Iterator<Item = &str> {
        self.words.iter()
    }

    /// The entries whose first word this is, in the order in which they were added.
    pub fn starting_with(&self, word: &str) -> Vec<EntryId> {
        let rows = self.chain(word, |chains| chains.entry, |row| self.entries[row].previous);
        rows.into_iter().map(|row| EntryId(row as u32)).collect()
    }

    pub fn irregulars_of_form(&self, form: &str) -> impl Iterator<Item = Irregular<'_>> {
        let rows = self.chain(form, |chains| chains.form, |row| self.irregulars[row].previous_of_form);
        rows.into_iter().map(|row| self.irregular(row))
    }

    pub fn irregulars_of_stem(&self, stem: &str) -> impl Iterator<Item = Irregular<'_>> {
        let rows = self.chain(stem, |chains| chains.stem, |row| self.irregulars[row].previous_of_stem);
        rows.into_iter().map(|row| self.irregular(row))
    }

    fn chain(&self, word: &str, last: impl Fn(Chains) -> u32, previous: impl Fn(usize) -> u32) -> Vec<usize> {
        let row = |link: u32| (link as usize).checked_sub(1);
        let last = self.words.find(word).and_then(|word| row(last(self.chains[word as usize])));
        let mut rows: Vec<usize> = std::iter::successors(last, |&later| row(previous(later))).collect();
        rows.reverse();
        rows
    }

    fn irregular(&self, row: usize) -> Irregular<'_> {
        let IrregularRow { form, rule, stem, .. } = self.irregulars[row];
        Irregular { form: self.words.get(form), rule: rule as usize, stem: self.words.get(stem) }
    }

    pub fn name(&self, entry: EntryId) -> &str {
        self.names.get(self.entries[entry.0 as usize].name)
    }

    pub fn words(&self, entry: EntryId) -> impl ExactSizeIterator<Item = &str> {
        self.entry_words.get(entry.0 as usize).iter().map(|&word| self.words.get(word))
    }

    pub fn lexical_type(&self, entry: EntryId) -> Type {
        self.entries[entry.0 as usize].lexical_type
    }

    pub fn is_generic(&self, entry: EntryId) -> bool {
        self.generics.binary_search(&entry.0).is_ok()
    }

    pub fn location(&self, entry: EntryId) -> Location {
        self.entries[entry.0 as usize].location
    }

    pub fn documentation(&self, entry: EntryId) -> &str {
        str::from_utf8(self.documentation.get(entry.0 as usize)).unwrap_or_default()
    }

    /// The entry as it was written, unless its sign was added ready built.
    pub fn description(&self, entry: EntryId) -> Option<&[Instruction]> {
        (self.entries[entry.0 as usize].is_built == 0).then(|| bytemuck::cast_slice(self.signs.get(entry.0 as usize)))
    }

    /// The entry's sign, if it was added ready built.
    pub fn built(&self, entry: EntryId) -> Option<Structure> {
        let cells = bytemuck::cast_slice(self.signs.get(entry.0 as usize));
        self.description(entry).is_none().then(|| Structure::from_cells(cells))
    }

    /// Builds the entry's sign on the heap.
    pub fn load(&self, signature: &Signature, heap: &mut Heap, entry: EntryId) -> Result<Place, Failure> {
        let Some(description) = self.description(entry) else {
            return Ok(heap.load_cells(bytemuck::cast_slice(self.signs.get(entry.0 as usize))));
        };
        let root = heap.fresh(Type::TOP);
        heap.satisfy(signature, root, description).map(|()| root).map_err(|(_, failure)| failure)
    }
}
