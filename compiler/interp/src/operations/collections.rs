//! Indexing and changing lists and maps.

use std::cmp::Ordering;

use moolc_hir::Change;

use super::operators::total_order;
use crate::ending::{Halt, Step};
use crate::value::Value;

pub fn out_of_bounds() -> Halt {
    Halt::error("index out of bounds")
}

fn missing_key() -> Halt {
    Halt::error("missing key")
}

/// `index` as a position below `end`.
pub fn position(index: &Value, end: usize) -> Step<usize> {
    usize::try_from(index.int()?).ok().filter(|&at| at < end).ok_or_else(out_of_bounds)
}

pub fn element<'v>(collection: &'v Value, index: &Value) -> Step<&'v Value> {
    if let Value::Map(map) = collection {
        return map.get(&index.key()?).ok_or_else(missing_key);
    }
    let list = collection.list()?;
    Ok(&list[position(index, list.len())?])
}

pub fn element_mut<'v>(collection: &'v mut Value, index: &Value) -> Step<&'v mut Value> {
    if let Value::Map(_) = collection {
        return collection.map_mut()?.get_mut(&index.key()?).ok_or_else(missing_key);
    }
    let list = collection.list_mut()?;
    let at = position(index, list.len())?;
    Ok(&mut list[at])
}

/// Puts `value` at `indexes` below `whole`, and gives what was there.
pub fn replace(whole: &mut Value, indexes: &[Value], value: Value) -> Step<Value> {
    let Some((last, outer)) = indexes.split_last() else {
        return Ok(std::mem::replace(whole, value));
    };
    match outer.iter().try_fold(whole, element_mut)? {
        map @ Value::Map(_) => Ok(map.map_mut()?.insert(last.key()?, value).unwrap_or_default()),
        list => Ok(std::mem::replace(element_mut(list, last)?, value)),
    }
}

pub struct Changed {
    pub result: Value,
    /// What the change removed without giving it to the caller.
    pub dropped: Value,
    /// The number of elements in a list that may have grown.
    pub size: usize,
}

pub fn change(change: Change, collection: &mut Value, mut args: Vec<Value>) -> Step<Changed> {
    let mut changed = Changed { result: Value::Unit, dropped: Value::Unit, size: 0 };
    match change {
        Change::ListAdd | Change::ListInsert => {
            let list = collection.list_mut()?;
            let element = args.pop().expect("there is an element to add");
            let at = args.first().map_or(Ok(list.len()), |at| position(at, list.len() + 1))?;
            list.insert(at, element);
            changed.size = list.len();
        }
        Change::ListRemoveAt => {
            let list = collection.list_mut()?;
            changed.result = list.remove(position(&args[0], list.len())?);
        }
        Change::ListRemoveLast => {
            changed.result = collection.list_mut()?.pop().ok_or_else(out_of_bounds)?;
        }
        Change::ListClear => changed.dropped = Value::list_of(collection.list_mut()?.drain(..)),
        Change::ListSort => {
            let list = collection.list_mut()?;
            list.iter().try_for_each(|element| total_order(element, element).map(drop))?;
            list.sort_by(|a, b| total_order(a, b).unwrap_or(Ordering::Equal));
        }
        Change::MapRemove => {
            let removed = collection.map_mut()?.shift_remove(&args[0].key()?);
            changed.result = removed.unwrap_or(Value::Null);
        }
        Change::MapClear => {
            let entries = collection.map_mut()?.drain(..);
            changed.dropped = Value::list_of(entries.map(|(_, value)| value));
        }
    }
    Ok(changed)
}
