//! Types, states and signatures in the notation of the source.

use moolc_hir::{MethodId, Next, Program, StateId, StateKind, Ty, TyKind};

/// Longer descriptions are cut short with `...`.
const LONGEST: usize = 200;

/// How many calls of a state with no name are spelled out.
const LOOKAHEAD: usize = 3;

pub fn ty(program: &Program, ty: Ty) -> String {
    let mut text = String::new();
    write_ty(program, ty, &mut text);
    text
}

/// The state's name, or else the start of its usage.
pub fn state(program: &Program, state: StateId) -> String {
    let mut text = String::new();
    write_state(program, state, LOOKAHEAD, &mut text);
    text
}

pub fn signature(program: &Program, method: MethodId) -> String {
    let method = &program.methods[method];
    let params = method.params.iter().map(|param| {
        let given = ty(program, param.ty);
        let states = param.returned.and_then(|returned| {
            Some((program.types.state(param.ty)?, program.types.state(returned)?))
        });
        let written = match states {
            Some((before, after)) if before != after => {
                let (before, after) = (state(program, before), state(program, after));
                let mut stateless = String::new();
                write_class(program, program.types.required(param.ty), &mut stateless);
                let optional = if program.types.is_optional(param.ty) { "?" } else { "" };
                format!("{stateless}[{before} -> {after}]{optional}")
            }
            _ => given,
        };
        format!("{}{written} {}", if param.returned.is_some() { "ref " } else { "" }, param.name)
    });
    format!(
        "{}{}{} {}({})",
        if method.is_static { "static " } else { "" },
        if method.is_sync { "sync " } else { "" },
        ty(program, method.result),
        method.name,
        params.collect::<Vec<_>>().join(", ")
    )
}

/// The result of `method` that selects the arm at `position` of a variant.
pub fn arm(program: &Program, method: MethodId, position: usize) -> String {
    match program.types[program.methods[method].result] {
        TyKind::Enum(id) => program.enums[id].cases[position].0.to_string(),
        _ => (position == 0).to_string(),
    }
}

/// `a`, `b` and `c`, each in backquotes, with `last` before the final one.
pub(crate) fn list(items: impl IntoIterator<Item = impl AsRef<str>>, last: &str) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let mut shown: Vec<_> =
        items.by_ref().take(SHOWN).map(|item| format!("`{}`", item.as_ref())).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    match shown.split_last() {
        Some((end, start)) if !start.is_empty() => format!("{} {last} {end}", start.join(", ")),
        _ => shown.concat(),
    }
}

fn write_ty(program: &Program, ty: Ty, out: &mut String) {
    if out.len() > LONGEST {
        return out.push_str("...");
    }
    match &program.types[ty] {
        TyKind::Unit => out.push_str("unit"),
        TyKind::Bool => out.push_str("boolean"),
        TyKind::Int => out.push_str("int"),
        TyKind::Double => out.push_str("double"),
        TyKind::String => out.push_str("string"),
        TyKind::Never => out.push_str("no value"),
        TyKind::Null => out.push_str("null"),
        TyKind::Error => out.push('_'),
        TyKind::Enum(id) => out.push_str(&program.enums[*id].name),
        TyKind::Param(class, at) => {
            out.push_str(&program.classes[*class].type_params[*at as usize].name)
        }
        TyKind::Object { class, state, .. } => {
            write_class(program, ty, out);
            let bare = crate::states::bare_state(program, *class);
            if let Some(state) = state.filter(|&state| state != bare) {
                out.push('[');
                write_state(program, state, LOOKAHEAD, out);
                out.push(']');
            }
        }
        TyKind::Optional(inner) => {
            write_ty(program, *inner, out);
            out.push('?');
        }
        TyKind::List(element) => write_applied(program, "List", &[*element], out),
        TyKind::Map(key, value) => write_applied(program, "Map", &[*key, *value], out),
    }
}

fn write_class(program: &Program, ty: Ty, out: &mut String) {
    if let TyKind::Object { class, args, .. } = &program.types[ty] {
        write_applied(program, &program.classes[*class].name, args, out);
    }
}

fn write_applied(program: &Program, name: &str, args: &[Ty], out: &mut String) {
    out.push_str(name);
    for (position, &arg) in args.iter().enumerate() {
        out.push_str(if position == 0 { "<" } else { ", " });
        write_ty(program, arg, out);
    }
    if !args.is_empty() {
        out.push('>');
    }
}

fn write_state(program: &Program, id: StateId, depth: usize, out: &mut String) {
    let state = &program.states[id];
    if let Some(name) = &state.name {
        return out.push_str(name);
    }
    if state.is_end() {
        return out.push_str("end");
    }
    if depth == 0 || out.len() > LONGEST {
        return out.push_str("...");
    }
    out.push_str(if state.is_linear() { "lin{" } else { "*{" });
    for (position, step) in state.transitions.iter().enumerate() {
        out.push_str(if position == 0 { "" } else { " + " });
        if out.len() > LONGEST {
            out.push_str("...");
            break;
        }
        out.push_str(&program.methods[step.method].name);
        if state.is_linear() {
            out.push_str("; ");
            write_next(program, step.method, &step.next, depth - 1, out);
        }
    }
    if state.kind == StateKind::Droppable {
        out.push_str(if state.transitions.is_empty() { "end" } else { " + end" });
    }
    out.push('}');
}

fn write_next(program: &Program, method: MethodId, next: &Next, depth: usize, out: &mut String) {
    let Next::Variant(arms) = next else { return write_state(program, next.arm(0), depth, out) };
    for (position, &state) in arms.iter().enumerate() {
        out.push_str(if position == 0 { "<" } else { " + " });
        if out.len() > LONGEST {
            out.push_str("...");
            break;
        }
        if program.methods[method].result != Ty::BOOL {
            out.push_str(&format!("{}: ", arm(program, method, position)));
        }
        write_state(program, state, depth, out);
    }
    out.push('>');
}
