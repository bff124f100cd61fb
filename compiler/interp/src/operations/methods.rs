//! The methods of numbers, strings and collections that change nothing.

use moolc_hir::Builtin;

use super::collections::{element, out_of_bounds, position};
use super::operators::{equal, total_order};
use super::text;
use crate::ending::{Halt, Step};
use crate::value::Value;

pub fn apply(builtin: Builtin, operands: &[Value]) -> Step<Value> {
    use Builtin::*;
    let (receiver, args) = operands.split_first().expect("a method has a receiver");
    Ok(match (builtin, receiver) {
        (IntToDouble, _) => Value::Double(receiver.int()? as f64),
        (DoubleToInt, _) => Value::Int(receiver.double()? as i64),
        (Sqrt, _) => Value::Double(receiver.double()?.sqrt()),
        (Format, _) => Value::text(text::fixed(receiver.double()?, args[0].int()?)),
        (Abs, Value::Int(number)) => Value::Int(number.wrapping_abs()),
        (Abs, _) => Value::Double(receiver.double()?.abs()),
        (Min | Max, _) => {
            let is_nan = |value: &Value| matches!(value, Value::Double(number) if number.is_nan());
            let wins = total_order(receiver, &args[0])?.is_lt() == (builtin == Min);
            let keeps = is_nan(receiver) || (wins && !is_nan(&args[0]));
            if keeps { receiver.clone() } else { args[0].clone() }
        }

        (ListAt | MapAt, _) => element(receiver, &args[0])?.clone(),
        (ListSize, _) => Value::Int(receiver.list()?.len() as i64),
        (ListIsEmpty, _) => Value::Bool(receiver.list()?.is_empty()),
        (ListContains, _) => Value::Bool(receiver.list()?.iter().any(|own| equal(own, &args[0]))),
        (MapGet, _) => receiver.map()?.get(&args[0].key()?).cloned().unwrap_or(Value::Null),
        (MapContainsKey, _) => Value::Bool(receiver.map()?.contains_key(&args[0].key()?)),
        (MapSize, _) => Value::Int(receiver.map()?.len() as i64),
        (MapIsEmpty, _) => Value::Bool(receiver.map()?.is_empty()),
        (MapKeys, _) => Value::list_of(receiver.map()?.keys().map(Value::from)),
        (MapValues, _) => Value::list_of(receiver.map()?.values().cloned()),

        _ => on_string(builtin, receiver.str()?, args)?,
    })
}

fn on_string(builtin: Builtin, own: &str, args: &[Value]) -> Step<Value> {
    use Builtin::*;
    Ok(match builtin {
        StringLength => Value::Int(own.len() as i64),
        StringIsEmpty => Value::Bool(own.is_empty()),
        ByteAt => Value::Int(own.as_bytes()[position(&args[0], own.len())?].into()),
        Substring => {
            let from = position(&args[0], own.len() + 1)?;
            let to = position(&args[1], own.len() + 1)?;
            if from > to {
                return Err(out_of_bounds());
            }
            let part = own.get(from..to);
            Value::text(part.ok_or_else(|| Halt::error("string cut inside a character"))?)
        }
        IndexOf => Value::Int(own.find(args[0].str()?).map_or(-1, |at| at as i64)),
        StringContains => Value::Bool(own.contains(args[0].str()?)),
        StartsWith => Value::Bool(own.starts_with(args[0].str()?)),
        EndsWith => Value::Bool(own.ends_with(args[0].str()?)),
        Split if !args[0].str()?.is_empty() => {
            Value::list_of(own.split(args[0].str()?).map(Value::text))
        }
        Split | Chars => Value::list_of(own.chars().map(Value::text)),
        Trim => Value::text(own.trim()),
        Replace => Value::text(own.replace(args[0].str()?, args[1].str()?)),
        ToLowerCase => Value::text(own.to_lowercase()),
        ToUpperCase => Value::text(own.to_uppercase()),
        ParseInt => own.parse().map_or(Value::Null, Value::Int),
        ParseDouble => text::parse_double(own).map_or(Value::Null, Value::Double),
        _ => return Err(Value::Unit.unusable()),
    })
}
