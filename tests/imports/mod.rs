//! Which file of a crate uses which, worked out from its source text.
//!
//! [`read`] lists what each module defines, imports and mentions. This file then follows every
//! mention, through imports, re-exports and globs, to the file that defines the item. Test-only
//! code is left out. Method calls and generated code are not seen, as they spell no path here.

mod read;

use std::collections::BTreeMap;

/// The text of each file, by its path from `src/`.
pub type Sources = BTreeMap<String, String>;

/// One place where a file names something that is defined in the crate.
pub struct Use {
    pub file: String,
    pub line: usize,
    /// The path as it is written there.
    pub written: String,
    pub defined_in: String,
    /// The name of the enum, if the thing is one of its variants.
    pub variant_of: Option<String>,
}

pub struct Crate {
    /// Every file that is not test-only, with the file that declares it.
    pub parents: BTreeMap<String, Option<String>>,
    pub uses: Vec<Use>,
}

impl Crate {
    pub fn new(sources: &Sources) -> Self {
        let scopes = Scopes(read::scopes(sources));
        let (mut parents, mut uses) = (BTreeMap::new(), Vec::new());
        for (id, scope) in scopes.0.iter().enumerate() {
            let parent = scope.parent.map(|parent| scopes.0[parent].file.clone());
            parents.entry(scope.file.clone()).or_insert(parent);
            for mention in &scope.mentions {
                for target in scopes.resolve(id, &mention.path, &mut Vec::new()) {
                    let home = match target {
                        // Naming a module uses nothing yet, but a glob may bring in its traits.
                        Target::Module(_) if !mention.is_glob => continue,
                        Target::Module(home) | Target::Enum(home) | Target::ItemOf(home) => home,
                    };
                    let home = &scopes.0[home];
                    let is_member = matches!(target, Target::ItemOf(_));
                    uses.push(Use {
                        file: scope.file.clone(),
                        line: mention.line,
                        written: mention.path.join("::"),
                        defined_in: home.file.clone(),
                        variant_of: home.enum_name.clone().filter(|_| is_member),
                    });
                }
            }
        }
        Self { parents, uses }
    }

    /// Whether `file` is a module somewhere inside `ancestor`.
    pub fn is_inside(&self, file: &str, ancestor: &str) -> bool {
        let parent = self.parents[file].as_deref();
        parent.is_some_and(|parent| parent == ancestor || self.is_inside(parent, ancestor))
    }
}

type ScopeId = usize;
const ROOT: ScopeId = 0;

/// A module or an enum: something that a path can lead through.
#[derive(Default)]
struct Scope {
    file: String,
    parent: Option<ScopeId>,
    enum_name: Option<String>,
    /// A name can be bound twice, say to a module and to a function.
    names: BTreeMap<String, Vec<Binding>>,
    globs: Vec<Vec<String>>,
    mentions: Vec<Mention>,
}

enum Binding {
    Definition(Target),
    Import(Vec<String>),
}

struct Mention {
    path: Vec<String>,
    line: usize,
    is_glob: bool,
}

/// What a path stands for.
#[derive(Clone, Copy)]
enum Target {
    Module(ScopeId),
    Enum(ScopeId),
    /// Any other item of this module, or a variant of this enum.
    ItemOf(ScopeId),
}

struct Scopes(Vec<Scope>);

/// The look-ups that are under way. Globs may import each other, so one can lead back to itself.
type Pending = Vec<(ScopeId, String)>;

impl Scopes {
    /// What `path` stands for in `scope`. It is nothing for a local variable or another crate.
    fn resolve(&self, scope: ScopeId, path: &[String], pending: &mut Pending) -> Vec<Target> {
        let mut targets = match path[0].as_str() {
            "crate" => vec![Target::Module(ROOT)],
            "self" => vec![Target::Module(scope)],
            name => self.look_up(scope, name, pending),
        };
        for name in &path[1..] {
            // Where a module and a function share a name, a longer path means the module.
            if targets.iter().any(|target| matches!(target, Target::Module(_))) {
                targets.retain(|target| matches!(target, Target::Module(_)));
            }
            targets = targets.into_iter().flat_map(|at| self.member(at, name, pending)).collect();
        }
        targets
    }

    /// What `owner::name` stands for.
    fn member(&self, owner: Target, name: &str, pending: &mut Pending) -> Vec<Target> {
        let (scope, otherwise) = match owner {
            // A macro defines the item, or it is re-exported from another crate.
            Target::Module(scope) => (scope, Target::ItemOf(scope)),
            // An associated item counts as its type.
            Target::Enum(scope) => (scope, owner),
            Target::ItemOf(_) => return vec![owner],
        };
        let found = self.look_up(scope, name, pending);
        if found.is_empty() { vec![otherwise] } else { found }
    }

    fn look_up(&self, id: ScopeId, name: &str, pending: &mut Pending) -> Vec<Target> {
        let (scope, key) = (&self.0[id], (id, name.to_owned()));
        if name == "super" {
            return scope.parent.map(Target::Module).into_iter().collect();
        }
        let mut found = Vec::new();
        let bindings = scope.names.get(name).map_or(&[][..], Vec::as_slice);
        let is_new = !pending.contains(&key);
        pending.push(key);
        for binding in bindings {
            match binding {
                Binding::Definition(target) => found.push(*target),
                Binding::Import(path) if is_new => found.extend(self.resolve(id, path, pending)),
                Binding::Import(_) => {}
            }
        }
        if is_new && bindings.is_empty() {
            for glob in &scope.globs {
                for source in self.resolve(id, glob, pending) {
                    if let Target::Module(source) | Target::Enum(source) = source {
                        found.extend(self.look_up(source, name, pending));
                    }
                }
            }
        }
        pending.pop();
        found
    }
}
