//! Parses a crate's files, from `lib.rs` down, into what each module defines and mentions.

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Lit, Meta, Token, Type, UseTree};

use super::{Binding, Mention, ROOT, Scope, ScopeId, Sources, Target};

pub(super) fn scopes(sources: &Sources) -> Vec<Scope> {
    let mut scopes = vec![Scope { file: "lib.rs".to_owned(), ..Scope::default() }];
    Reader::new(sources, &mut scopes, ROOT, String::new()).read_file();
    scopes
}

/// Reads one module. What a function defines or imports counts for its whole module.
struct Reader<'a> {
    sources: &'a Sources,
    scopes: &'a mut Vec<Scope>,
    scope: ScopeId,
    /// Where the files of its modules are: empty, or ending in `/`.
    folder: String,
    /// What `Self` stands for.
    self_type: Option<Vec<String>>,
    /// Set by an attribute, which syn visits before the rest of the node that has it.
    is_test_only: bool,
}

impl<'a> Reader<'a> {
    fn new(
        sources: &'a Sources,
        scopes: &'a mut Vec<Scope>,
        scope: ScopeId,
        folder: String,
    ) -> Self {
        Self { sources, scopes, scope, folder, self_type: None, is_test_only: false }
    }

    fn read_file(&mut self) {
        let file = &self.scopes[self.scope].file;
        let text = self.sources.get(file).unwrap_or_else(|| panic!("there is no src/{file}"));
        let parsed = syn::parse_file(text).unwrap_or_else(|error| panic!("src/{file}: {error}"));
        self.visit_file(&parsed);
    }

    /// Reads a node that may have `#[cfg(test)]`, which holds to the end of that node.
    fn node(&mut self, read: impl FnOnce(&mut Self)) {
        if !self.is_test_only {
            read(self);
            self.is_test_only = false;
        }
    }

    fn bind(&mut self, name: String, binding: Binding) {
        if !self.is_test_only {
            self.scopes[self.scope].names.entry(name).or_default().push(binding);
        }
    }

    fn mention(&mut self, idents: &[Ident], is_glob: bool) {
        let Some(last) = idents.last().filter(|_| !self.is_test_only) else { return };
        let mut path = names(idents);
        if let Some(self_type) = self.self_type.as_ref().filter(|_| path[0] == "Self") {
            path.splice(..1, self_type.iter().cloned());
        }
        let line = last.span().start().line;
        self.scopes[self.scope].mentions.push(Mention { path, line, is_glob });
    }

    fn add_scope(&mut self, file: String, enum_name: Option<String>) -> ScopeId {
        self.scopes.push(Scope { file, parent: Some(self.scope), enum_name, ..Scope::default() });
        self.scopes.len() - 1
    }

    fn import(&mut self, mut path: Vec<Ident>, tree: &UseTree) {
        let (last, alias) = match tree {
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(&rename.rename)),
            UseTree::Path(step) => {
                path.push(step.ident.clone());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree));
            }
            UseTree::Glob(_) => {
                self.scopes[self.scope].globs.push(names(&path));
                return self.mention(&path, true);
            }
        };
        path.extend((last != "self").then(|| last.clone()));
        let name = alias.unwrap_or(&path[path.len() - 1]).to_string();
        self.bind(name, Binding::Import(names(&path)));
        self.mention(&path, false);
    }

    /// The arguments of a macro or an attribute have no grammar, so any `a::b::c` is a path.
    fn scan(&mut self, tokens: TokenStream) {
        let mut path = Vec::new();
        // The punctuation since the last word.
        let mut marks = String::new();
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    marks.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(word) if marks == "::" => path.push(word),
                token => {
                    self.mention(&std::mem::take(&mut path), false);
                    let is_field = marks.ends_with('.') && !marks.ends_with("..");
                    match token {
                        TokenTree::Ident(word) if !is_field => path.push(word),
                        TokenTree::Group(group) => self.scan(group.stream()),
                        _ => {}
                    }
                }
            }
            marks.clear();
        }
        self.mention(&path, false);
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        let is_cfg = attribute.path().is_ident("cfg");
        self.is_test_only |= attribute.path().is_ident("test")
            || is_cfg && attribute.parse_args().is_ok_and(|condition| needs_test(&condition));
        if let (Meta::List(list), false) = (&attribute.meta, is_cfg) {
            self.scan(list.tokens.clone());
        }
    }

    fn visit_item(&mut self, item: &Item) {
        self.node(|reader| {
            visit::visit_item(reader, item);
            let name = match item {
                Item::Const(item) => &item.ident,
                Item::Fn(item) => &item.sig.ident,
                Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => name,
                Item::Static(item) => &item.ident,
                Item::Struct(item) => &item.ident,
                Item::Trait(item) => &item.ident,
                Item::Type(item) => &item.ident,
                Item::Union(item) => &item.ident,
                _ => return,
            };
            reader.bind(name.to_string(), Binding::Definition(Target::ItemOf(reader.scope)));
        });
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        module.attrs.iter().for_each(|attribute| self.visit_attribute(attribute));
        if self.is_test_only {
            return;
        }
        let (name, here) = (module.ident.to_string(), self.scopes[self.scope].file.clone());
        let mut folder = format!("{}{name}/", self.folder);
        let file = if module.content.is_some() {
            here
        } else if let Some(path) = module.attrs.iter().find_map(path_attribute) {
            let file = format!("{}{path}", folder_of(&here));
            folder = folder_of(&file).to_owned();
            file
        } else {
            let single = format!("{}{name}.rs", self.folder);
            if self.sources.contains_key(&single) { single } else { format!("{folder}mod.rs") }
        };
        let scope = self.add_scope(file, None);
        self.bind(name, Binding::Definition(Target::Module(scope)));
        let mut inner = Reader::new(self.sources, self.scopes, scope, folder);
        match &module.content {
            Some((_, items)) => items.iter().for_each(|item| inner.visit_item(item)),
            None => inner.read_file(),
        }
    }

    fn visit_item_enum(&mut self, item: &syn::ItemEnum) {
        visit::visit_item_enum(self, item);
        let name = item.ident.to_string();
        let scope = self.add_scope(self.scopes[self.scope].file.clone(), Some(name.clone()));
        self.bind(name, Binding::Definition(Target::Enum(scope)));
        for variant in &item.variants {
            let binding = Binding::Definition(Target::ItemOf(scope));
            self.scopes[scope].names.insert(variant.ident.to_string(), vec![binding]);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        item.attrs.iter().for_each(|attribute| self.visit_attribute(attribute));
        if !self.is_test_only {
            self.import(Vec::new(), &item.tree);
        }
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        let self_type = match &*item.self_ty {
            Type::Path(named) => Some(names(&idents(&named.path))),
            _ => None,
        };
        let outer = std::mem::replace(&mut self.self_type, self_type);
        visit::visit_item_impl(self, item);
        self.self_type = outer;
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(&idents(path), false);
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    /// To syn, an imported variant in a pattern looks like a new variable.
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        if pattern.ident.to_string().starts_with(char::is_uppercase) {
            self.mention(std::slice::from_ref(&pattern.ident), false);
        }
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_impl_item(&mut self, item: &syn::ImplItem) {
        self.node(|reader| visit::visit_impl_item(reader, item));
    }

    fn visit_trait_item(&mut self, item: &syn::TraitItem) {
        self.node(|reader| visit::visit_trait_item(reader, item));
    }

    fn visit_variant(&mut self, variant: &syn::Variant) {
        self.node(|reader| visit::visit_variant(reader, variant));
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.node(|reader| visit::visit_field(reader, field));
    }

    fn visit_field_value(&mut self, value: &syn::FieldValue) {
        self.node(|reader| visit::visit_field_value(reader, value));
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        self.node(|reader| visit::visit_stmt(reader, statement));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.node(|reader| visit::visit_arm(reader, arm));
    }
}

/// Whether the condition of a `cfg` holds only in tests.
fn needs_test(condition: &Meta) -> bool {
    let Meta::List(list) = condition else {
        return condition.path().is_ident("test") || condition.path().is_ident("doctest");
    };
    let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
    parts.is_ok_and(|parts| {
        list.path.is_ident("all") && parts.iter().any(needs_test)
            || list.path.is_ident("any") && parts.iter().all(needs_test)
    })
}

/// The file that `#[path = "…"]` names.
fn path_attribute(attribute: &Attribute) -> Option<String> {
    let pair = attribute.meta.require_name_value().ok()?;
    match &pair.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) if pair.path.is_ident("path") => {
            Some(text.value())
        }
        _ => None,
    }
}

fn folder_of(file: &str) -> &str {
    &file[..file.rfind('/').map_or(0, |slash| slash + 1)]
}

fn idents(path: &syn::Path) -> Vec<Ident> {
    path.segments.iter().map(|segment| segment.ident.clone()).collect()
}

fn names(idents: &[Ident]) -> Vec<String> {
    idents.iter().map(Ident::to_string).collect()
}
