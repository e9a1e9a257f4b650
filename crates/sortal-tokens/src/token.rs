//! Tokens as feature structures.

use sortal_grammar::{Lists, StageCompiler, Stop, Token, compose};
use sortal_image::stored;
use sortal_structures::{Cursor, Failure, Feature, Heap, LocalStrings, Place, Restrictor, Signature, Structure, Type};
use sortal_text::Quoted;
use unicode_normalization::UnicodeNormalization;

use crate::yy::span_numbers;

type Path = Vec<Feature>;

/// Where a grammar keeps each part of a token.
#[derive(Debug)]
pub(crate) struct TokenLayout {
    ty: Type,
    lists: Lists,
    form: Path,
    from: Option<Path>,
    to: Option<Path>,
    /// The two ends of the difference list of identifiers.
    ids: Option<(Path, Path)>,
    tags: Option<Path>,
    probabilities: Option<Path>,
}
stored!(TokenLayout { ty, lists, form, from, to, ids, tags, probabilities });

impl TokenLayout {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let grammar = compiler.grammar;
        grammar.token_paths.as_ref()?;
        let (ty, form) = (compiler.ty("token-type", "token"), compiler.path("token-form-path", "+FORM"));
        let (Some(ty), Some(form), Some(lists)) = (ty, form, grammar.lists) else {
            let message = "token mapping needs list types, a `token-type` and a `token-form-path` that the grammar has";
            compiler.error(grammar.settings.get("token-mapping")?.location, message);
            return None;
        };
        let ids = |end| Some([compiler.path("token-id-path", "")?, compiler.dotted_path(end)?].concat());
        Some(Self {
            ty,
            lists,
            form,
            from: compiler.path("token-from-path", ""),
            to: compiler.path("token-to-path", ""),
            ids: ids("LIST").zip(ids("LAST")),
            tags: compiler.path("token-postags-path", ""),
            probabilities: compiler.path("token-posprobs-path", ""),
        })
    }

    /// The structure of an input token, whose identifier within it is `number`.
    pub fn build(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        strings: &mut LocalStrings,
        token: &Token,
        number: usize,
    ) -> Result<Structure, Stop> {
        heap.clear();
        let root = heap.fresh(self.ty);
        let mut builder = Builder { signature, heap, strings, lists: self.lists, root };
        if self.fill(&mut builder, token, number).is_err() {
            let message = format!("the token {} does not fit the grammar's token type and paths", Quoted(&token.form));
            return Err(Stop::error(message));
        }
        Ok(Structure::from_cells(heap.finish(signature, &[root], Restrictor::NONE)))
    }

    fn fill(&self, builder: &mut Builder<'_>, token: &Token, number: usize) -> Result<(), Failure> {
        let (signature, root) = (builder.signature, builder.root);
        builder.string(root, &self.form, &token.form)?;
        let (from, to) = span_numbers(token.span);
        for (path, position) in [(&self.from, from), (&self.to, to)] {
            path.iter().try_for_each(|path| builder.string(root, path, &position.to_string()))?;
        }
        if let Some((list, last)) = &self.ids {
            let end = builder.list(list, [number.to_string().as_str()])?;
            let last = builder.heap.demand_path(signature, root, last)?;
            builder.heap.unify(signature, end, last)?;
        }
        for (path, is_tag) in [(&self.tags, true), (&self.probabilities, false)] {
            let Some(path) = path else { continue };
            let items = token.tags.iter().map(|(tag, probability)| if is_tag { tag } else { probability }.as_str());
            let end = builder.list(path, items)?;
            builder.heap.constrain(signature, end, self.lists.null)?;
        }
        Ok(())
    }

    /// The way to the token that a path of a sign leads into, or that starts the list at the path's end.
    pub fn path_to_token(&self, signature: &Signature, sign: Cursor<'_>, path: &[Feature]) -> Option<Path> {
        let (mut node, mut way) = (sign, Vec::new());
        for &feature in path.iter().chain([&self.lists.first]) {
            node = node.get(signature, feature)?;
            way.push(feature);
            if signature.subsumes(self.ty, node.ty()) {
                return Some(way);
            }
        }
        None
    }

    /// The form and span of a token that a rule made. `None` if it has no form.
    pub fn read(&self, signature: &Signature, strings: &LocalStrings, structure: Structure) -> Option<Token> {
        let text = |path: &[Feature]| strings.text(signature, structure.root(0).path(signature, path).map(Cursor::ty)?);
        let position = |path: &Option<Path>| text(path.as_ref()?)?.parse().ok();
        let (form, span) = (text(&self.form)?.to_owned(), position(&self.from).zip(position(&self.to)));
        Some(Token { form, span, structure: Some(structure), ..Token::default() })
    }
}

struct Builder<'a> {
    signature: &'a Signature,
    heap: &'a mut Heap,
    strings: &'a mut LocalStrings,
    lists: Lists,
    root: Place,
}

impl Builder<'_> {
    fn string(&mut self, from: Place, path: &[Feature], text: &str) -> Result<(), Failure> {
        let place = self.heap.demand_path(self.signature, from, path)?;
        self.heap.constrain(self.signature, place, intern(self.signature, self.strings, text))
    }

    /// Starts the list at a path with these strings, and returns what follows them.
    fn list<'t>(&mut self, path: &[Feature], items: impl IntoIterator<Item = &'t str>) -> Result<Place, Failure> {
        let mut rest = self.heap.demand_path(self.signature, self.root, path)?;
        for item in items {
            self.string(rest, &[self.lists.first], item)?;
            rest = self.heap.demand(self.signature, rest, self.lists.rest)?;
        }
        Ok(rest)
    }
}

/// One string for all spellings of some text's accents: the grammar's own if it has one, or else the composed one.
pub(crate) fn intern(signature: &Signature, strings: &mut LocalStrings, text: &str) -> Type {
    let composed = compose(text);
    let is_new = !text.is_ascii() && signature.find_string(&composed).is_none();
    let decomposed = is_new.then(|| signature.find_string(&composed.nfd().collect::<String>())).flatten();
    decomposed.unwrap_or_else(|| strings.intern(signature, &composed))
}
