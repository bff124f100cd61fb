//! The text form of the IR, for `--emit ir` and for tests.

use std::fmt::{Display, Formatter, Result};

use crate::*;

impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> Result {
        for shape in self.data.shapes.values() {
            let atomic = if shape.atomic { "atomic " } else { "" };
            if let ShapeKind::Record(record) = &shape.kind {
                let fields = list(&record.fields, |&field| {
                    format!("{}: {}", self.data[field].name, self.type_text(self.data[field].ty))
                });
                let lock = if record.has_lock { " with lock" } else { "" };
                writeln!(out, "{atomic}record {}({fields}){lock}", shape.name)?;
            } else if shape.atomic {
                writeln!(out, "{atomic}{}", shape.name)?;
            }
        }
        self.functions.values().try_for_each(|function| write!(out, "\n{}", self.text_of(function)))
    }
}

impl Module {
    pub fn text_of<'a>(&'a self, function: &'a Function) -> impl Display + 'a {
        std::fmt::from_fn(move |out| self.write_function(function, out))
    }

    fn write_function(&self, function: &Function, out: &mut Formatter) -> Result {
        let declare = |&value: &Value| {
            let borrowed = if function.borrowed.contains(value) { "&" } else { "" };
            format!("{value}: {borrowed}{}", self.type_text(function.types[value]))
        };
        let results = list(&function.results, |&ty| self.type_text(ty));
        write!(
            out,
            "function {}({}) -> ({results})",
            function.name,
            list(function.params(), declare)
        )?;
        if function.site != Site::NONE {
            write!(out, "  ; {}", self.data.files[function.site.file()])?;
        }
        writeln!(out)?;
        for (block, data) in &function.blocks {
            match &data.params[..] {
                params if params.is_empty() || block == Block::ENTRY => writeln!(out, "{block}:")?,
                params => writeln!(out, "{block}({}):", list(params, declare))?,
            }
            for inst in &data.insts {
                let equals = if inst.results.is_empty() { "" } else { " = " };
                let (results, args) = (list(&inst.results, declare), values(&inst.args));
                let text = format!("{results}{equals}{} {args}", self.op_text(inst.op));
                write_line(out, &text, inst.site)?;
            }
            write_line(out, &exit_text(&data.exit), data.exit.site)?;
        }
        Ok(())
    }

    fn type_text(&self, ty: Type) -> String {
        match ty {
            Type::Ref(shape) => self.data[shape].name.clone(),
            Type::Nullable(shape) => format!("{}?", self.data[shape].name),
            scalar => word(scalar),
        }
    }

    fn op_text(&self, op: Op) -> String {
        use Op::*;
        let field = |field: Field| format!(".{}", self.data[field].name);
        let detail = match op {
            Unary(op) => return word(op),
            Binary(op) => return word(op),
            Compare(cond) => return word(cond),
            Text(text) => return word(text),
            Const(constant) => self.const_text(constant),
            Check(failure) => word(failure),
            Get(variable) | Set(variable) => variable.to_string(),
            Call(id) | Spawn(id) | Await(_, id) => self.functions[id].name.clone(),
            Runtime(symbol) => symbol.name().to_owned(),
            Load(id) | Take(id) | Store(id) | AtomicLoad(id) | AtomicStore(id) => field(id),
            RacyBegin(id) | RacyEnd(id) => field(id),
            Unique(home) | Reserve(home) | Entry(home) => match home {
                Home::None => return word(op),
                Home::Field(id) => format!("in {}", field(id)),
                Home::Element => "in element".to_owned(),
            },
            Element(part @ 1..) | TakeElement(part @ 1..) | SetElement(part @ 1..) => {
                format!(".{part}")
            }
            Peek(position) => format!(".{position}"),
            _ => return word(op),
        };
        format!("{} {detail}", word(op))
    }

    fn const_text(&self, constant: Const) -> String {
        match constant {
            Const::Bool(truth) => truth.to_string(),
            Const::Int(number) => number.to_string(),
            Const::Double(bits) => format!("{:?}", f64::from_bits(bits)),
            Const::Str(id) => format!("{:?}", self.data.strings[id]),
            Const::Null | Const::Empty(_) => word(constant),
        }
    }
}

fn exit_text(exit: &Exit) -> String {
    let edge = |edge: &Edge| match &edge.args[..] {
        [] => edge.target.to_string(),
        args => format!("{}({})", edge.target, values(args)),
    };
    let mut operands: Vec<String> = exit.args.iter().map(Value::to_string).collect();
    let labels = if let ExitKind::Switch(labels) = &exit.kind { &labels[..] } else { &[] };
    for (position, target) in exit.edges.iter().enumerate() {
        let label = labels.get(position).map_or(String::new(), |label| format!("{label}: "));
        operands.push(label + &edge(target));
    }
    format!("{} {}", word(&exit.kind), operands.join(", "))
}

fn write_line(out: &mut Formatter, text: &str, site: Site) -> Result {
    match site {
        Site::NONE => writeln!(out, "  {}", text.trim_end()),
        _ => writeln!(out, "  {text:<54} ; {}:{}", site.line(), site.column()),
    }
}

/// The name of an enum's variant, in snake case.
fn word(variant: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars().take_while(char::is_ascii_alphabetic) {
        if letter.is_ascii_uppercase() && !word.is_empty() {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}

fn values(values: &[Value]) -> String {
    list(values, Value::to_string)
}

fn list<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}
