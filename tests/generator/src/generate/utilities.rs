//! The static methods that make, finish and show a value of some type. Each is written once.

use super::body::{Body, Var};
use super::model::{Origin, Param, Ty};
use super::{Generator, emit};

impl Generator {
    /// The static method that makes an object in a given state.
    pub(super) fn maker(&mut self, class: usize, state: usize) -> String {
        let ty = Ty::Obj(class, state);
        self.utility("make", &ty, &Ty::Int, &ty, |this| {
            this.add_counter("x");
            let sources = match this.classes[class].origin.clone() {
                Origin::New(_) if state > 0 => {
                    let earlier = this.maker(class, state - 1);
                    let var =
                        this.declare(&Ty::Obj(class, state - 1), &format!("{earlier}(x + 1)"));
                    this.follow_spine(var, state);
                    vec![this.name(var)]
                }
                Origin::New(constructor) => {
                    let arg = |this: &mut Self, param: &Param| match *param.ty.required() {
                        Ty::Obj(own, _) if own == class => "null".to_owned(),
                        _ => this.value(&param.ty, 0),
                    };
                    let args: Vec<_> =
                        constructor.params.iter().map(|param| arg(this, param)).collect();
                    this.spend(constructor.cost.get());
                    vec![format!("new {}({})", this.classes[class].name, args.join(", "))]
                }
                Origin::Converted(sources) => sources
                    .iter()
                    .map(|&source| format!("{}(x)", this.maker(source, state)))
                    .collect(),
                Origin::Hook => vec!["new Echo()".to_owned()],
            };
            if let [_, second] = &sources[..] {
                emit!(this, "if (x % 2 != 0) return {second};");
            }
            this.line(&sources[0]);
        })
    }

    /// The static method that finishes a linear value.
    pub(super) fn finisher(&mut self, ty: &Ty) -> String {
        self.utility("finish", ty, ty, &Ty::Unit, |this| match ty {
            Ty::List(element) => {
                let lines = this.capture(|this| this.use_up("e", element));
                emit!(this, "for ({} e : x) {{\n{lines}}}", this.spell(element));
            }
            Ty::Opt(inner) => {
                let lines = this.capture(|this| this.use_up("x", inner));
                this.emit_if("x != null", &lines, "");
            }
            _ => {
                let var = this.add(Var::new("x".to_owned(), ty.clone()));
                let Ty::Obj(class, _) = *ty else { return };
                this.follow_spine(var, this.classes[class].last());
            }
        })
    }

    /// The static method that gives the text of a value that is not linear.
    pub(super) fn shower(&mut self, ty: &Ty) -> String {
        let text_of = |this: &mut Self, expr: &str, ty: &Ty| match ty {
            Ty::Obj(..) => "\"@\"".to_owned(),
            _ if ty.is_printable() => format!("(\"\" + {expr})"),
            _ => format!("{}({expr})", this.shower(ty)),
        };
        self.utility("show", ty, ty, &Ty::Str, |this| {
            let (element, source, text) = match ty {
                Ty::List(element) => (element, "x", text_of(this, "e", element)),
                Ty::Map(key, value) => {
                    (key, "x.keys()", format!("e + \":\" + {}", text_of(this, "x[e]", value)))
                }
                _ => {
                    let text = text_of(this, "x", ty.required());
                    return emit!(this, "if (x == null) \"null\" else {text}");
                }
            };
            emit!(
                this,
                "string s = \"[\";\nfor ({} e : {source}) s += {text} + \" \";\ns + \"]\"",
                this.spell(element)
            );
        })
    }

    fn utility(
        &mut self,
        verb: &'static str,
        key: &Ty,
        param: &Ty,
        result: &Ty,
        write: impl FnOnce(&mut Self),
    ) -> String {
        let key = (verb, key.clone());
        if !self.utilities.contains_key(&key) {
            let name = self.fresh(verb);
            let body = self.within(Body { is_plain: true, ..Body::default() }, write);
            let (result, param) = (self.spell(result), self.spell(param));
            self.statics += &format!("static {result} {name}({param} x) {{\n{}}}\n", body.lines);
            self.utilities.insert(key.clone(), (format!("Util.{name}"), body.cost));
        }
        let (name, cost) = self.utilities[&key].clone();
        self.spend(cost);
        name
    }
}
