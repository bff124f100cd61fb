//! Making, reading and changing lists and maps, nested ones too.

use std::rc::Rc;

use super::body::Var;
use super::model::Ty;
use super::{Generator, Slip, emit};

/// Lists grow no longer than this, however often a line runs.
const LONGEST: usize = 6;

/// A collection variable or an element below one, with the tests that say it is there.
struct Path {
    text: String,
    ty: Ty,
    guards: Vec<String>,
}

impl Generator {
    pub(super) fn list_literal(&mut self, element: &Ty, depth: usize) -> String {
        let length = self.choices.below(if element.has_objects() { 3 } else { 5 });
        if length == 0 {
            return format!("new List<{}>()", self.spell(element));
        }
        if !self.is_linear(element) && self.choices.one_in(5) {
            return format!("List.filled({length}, {})", self.value(element, depth));
        }
        let owed = self.body.owed;
        let mut elements = Vec::new();
        for _ in 0..length {
            elements.push(self.value(element, depth));
            self.body.owed += usize::from(self.is_linear(element));
        }
        self.body.owed = owed;
        format!("[{}]", elements.join(", "))
    }

    pub(super) fn map_literal(&mut self, key: &Rc<Ty>, value: &Rc<Ty>) -> String {
        let spelled = self.spell(&Ty::Map(key.clone(), value.clone()));
        if self.choices.below(3) == 0 {
            return format!("new {spelled}()");
        }
        let name = self.fresh("m");
        let mut text = format!("({{\nvar {name} = new {spelled}();\n");
        for _ in 0..self.choices.between(1, 3) {
            text += &format!("{name}[{}] = {};\n", self.key(key), self.value(value, 0));
        }
        text + &name + "\n})"
    }

    /// One of a few keys, so that they meet.
    fn key(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int if !self.choices.one_in(4) => self.choices.below(3).to_string(),
            Ty::Str if !self.choices.one_in(4) => {
                self.choices.of(&["\"a\"", "\"ab\"", "\"\""]).to_owned()
            }
            _ => self.plainly(|this| this.value(ty, 0)),
        }
    }

    fn pick_collection(&mut self, for_writing: bool) -> Option<Path> {
        let var = self.pick(|this, var| {
            let fits = |ty: &Ty| matches!(ty, Ty::List(_) | Ty::Map(..)) && !this.is_linear(ty);
            (var.is_writable || !for_writing) && var.now.as_ref().is_some_and(fits)
        })?;
        self.path_below(var)
    }

    fn path_below(&mut self, var: usize) -> Option<Path> {
        let mut path = Path { text: self.name(var), ty: self.now(var)?, guards: Vec::new() };
        while let Ty::List(inner) | Ty::Map(_, inner) = &path.ty
            && matches!(**inner, Ty::List(_) | Ty::Map(..))
            && self.choices.one_in(2)
        {
            path = self.descend(path);
        }
        Some(path)
    }

    fn descend(&mut self, Path { text, ty, mut guards }: Path) -> Path {
        let (index, guard, element) = match &ty {
            Ty::Map(key, value) => {
                let key = self.key(key);
                (key.clone(), format!("{text}.containsKey({key})"), value)
            }
            Ty::List(element) if self.choices.one_in(4) => {
                (format!("{text}.size() - 1"), format!("!{text}.isEmpty()"), element)
            }
            Ty::List(element) => {
                let index = self.key(&Ty::Int);
                (index.clone(), format!("{index} >= 0 && {index} < {text}.size()"), element)
            }
            _ => unreachable!("a path is extended only from a collection"),
        };
        if !self.may_fail() {
            guards.push(guard);
        }
        Path { text: format!("{text}[{index}]"), ty: (**element).clone(), guards }
    }

    /// An element of type `ty`, or else some other value.
    pub(super) fn element_value(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let path = self.pick_collection(false)?;
        if let Ty::Map(key, value) = &path.ty
            && value.optional() == *ty
            && path.guards.is_empty()
        {
            return Some(format!("{}.get({})", path.text, self.key(key)));
        }
        let path = self.descend(path);
        if path.ty != *ty || path.guards.is_empty() {
            return (path.ty == *ty).then_some(path.text);
        }
        Some(format!(
            "(if ({}) {} else {})",
            path.guards.join(" && "),
            path.text,
            self.value(ty, depth)
        ))
    }

    /// Asks any collection, linear ones too.
    pub(super) fn collection_query(&mut self, query: &str) -> Option<String> {
        let (var, _) = self.pick_value(|_, ty| matches!(ty, Ty::List(_) | Ty::Map(..)))?;
        Some(format!("{}.{query}", self.name(var)))
    }

    pub(super) fn membership(&mut self, depth: usize) -> Option<String> {
        let path = self.pick_collection(false).filter(|path| path.guards.is_empty())?;
        match &path.ty {
            Ty::Map(key, _) => {
                Some(format!("{}.containsKey({})", path.text, self.value(key, depth)))
            }
            Ty::List(element) if !element.is_collection() => {
                Some(format!("{}.contains({})", path.text, self.value(element, depth)))
            }
            _ => self.collection_query("isEmpty()"),
        }
    }

    pub(super) fn change_collection(&mut self) -> Option<()> {
        let path = self.pick_collection(true)?;
        self.change(path);
        Some(())
    }

    pub(super) fn change_variable(&mut self, var: usize) -> Option<()> {
        self.path_below(var).map(|path| self.change(path))
    }

    fn change(&mut self, mut path: Path) {
        let place = path.text.clone();
        let line = match (self.choices.below(12), path.ty.clone()) {
            (0..=2, Ty::List(element)) => {
                path.guards.push(format!("{place}.size() < {LONGEST}"));
                let head = self.choices.of(&["add(", "add(", "insert(0, "]);
                format!("{place}.{head}{});", self.value(&element, 2))
            }
            (3 | 4, Ty::List(element)) => {
                if !self.may_fail() {
                    path.guards.push(format!("!{place}.isEmpty()"));
                }
                let removal =
                    format!("{place}.{}", self.choices.of(&["removeLast()", "removeAt(0)"]));
                self.capture(|this| this.use_up(&removal, &element)).trim_end().to_owned()
            }
            (5, Ty::List(element)) if element.is_printable() => format!("{place}.sort();"),
            (6, _) if self.choices.one_in(2) => format!("{place}.clear();"),
            (0..=3, Ty::Map(key, value)) => {
                format!("{place}[{}] = {};", self.key(&key), self.value(&value, 2))
            }
            (4 | 5, Ty::Map(key, value)) => {
                format!(
                    "println({}({place}.remove({})));",
                    self.shower(&value.optional()),
                    self.key(&key)
                )
            }
            _ => {
                path = self.descend(path);
                self.element_write(&path.text, &path.ty)
            }
        };
        match path.guards.is_empty() {
            true => self.line(&line),
            false => emit!(self, "if ({}) {{\n{line}\n}}", path.guards.join(" && ")),
        }
    }

    fn element_write(&mut self, place: &str, ty: &Ty) -> String {
        let update = if self.choices.one_in(2) { self.update_of(place, ty) } else { None };
        update.unwrap_or_else(|| format!("{place} = {};", self.value(ty, 2)))
    }

    /// Reads or writes position `index` of a list or string, with no test.
    pub(super) fn index_access(&mut self, var: usize, ty: &Ty, index: &str) {
        let Var { name, is_writable, .. } = self.body.vars[var].clone();
        let Ty::List(element) = ty else {
            return self.observe(&format!("{name}.byteAt({index})"), &Ty::Int);
        };
        let place = format!("{name}[{index}]");
        if is_writable && self.choices.one_in(2) {
            let line = self.element_write(&place, element);
            self.line(&line);
        } else {
            let copy = self.declare(element, &place);
            self.show(copy);
        }
    }

    pub(super) fn change_linear_list(&mut self) -> Option<()> {
        let is_linear_list = |this: &Self, ty: &Ty| matches!(ty, Ty::List(_)) && this.is_linear(ty);
        let (var, Ty::List(element)) = self.pick_value(is_linear_list)? else { return None };
        let name = self.name(var);
        if self.slips(Slip::CopyElement) {
            let copy = self.choices.of(&["[0]", ".removeLast()", ".clear()"]);
            self.use_up(
                &format!("{name}{copy}"),
                if copy == ".clear()" { &Ty::Unit } else { &element },
            );
        } else if self.body.repeats > 0 || self.choices.one_in(2) {
            let lines = self.capture(|this| this.use_up(&format!("{name}.removeLast()"), &element));
            self.emit_if(&format!("!{name}.isEmpty()"), &lines, "");
        } else {
            let value = self.take(&element, Some(var));
            emit!(self, "{name}.add({value});");
        }
        Some(())
    }
}
