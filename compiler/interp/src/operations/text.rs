//! The printed forms of values, and reading a double back.

use moolc_hir::Program;

use crate::ending::Step;
use crate::value::Value;

pub fn append(text: &mut String, value: &Value, program: &Program) -> Step {
    match value {
        Value::Unit => text.push_str("unit"),
        Value::Bool(flag) => text.push_str(&flag.to_string()),
        Value::Int(number) => text.push_str(&number.to_string()),
        Value::Double(number) => text.push_str(&shortest(*number)),
        Value::Case(id, case) => text.push_str(&program.enums[*id].cases[*case as usize].0),
        other => text.push_str(other.str()?),
    }
    Ok(())
}

/// The fewest digits that read back, laid out as Java does.
fn shortest(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().replace("inf", "Infinity");
    }
    let is_plain = number == 0.0 || (1e-3..1e7).contains(&number.abs());
    let mut printed = if is_plain { format!("{number}") } else { format!("{number:E}") };
    if !printed.contains('.') {
        printed.insert_str(printed.find('E').unwrap_or(printed.len()), ".0");
    }
    printed
}

/// The shortest digits, rounded half up.
pub fn fixed(number: f64, decimals: i64) -> String {
    if !number.is_finite() {
        return shortest(number);
    }
    let decimals = decimals.clamp(0, 100) as usize;
    let scientific = format!("{:e}", number.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let digits = mantissa.replace('.', "");
    // The result, without its point, is `digits` times ten to this power.
    let power = exponent.parse().unwrap_or(0) + 1 - digits.len() as i32 + decimals as i32;
    let scaled = match usize::try_from(power) {
        Ok(zeros) => digits + &"0".repeat(zeros),
        Err(_) => {
            let unit = 10u128.pow(power.unsigned_abs().min(30));
            ((digits.parse().unwrap_or(0) + unit / 2) / unit).to_string()
        }
    };
    let mut printed = format!("{scaled:0>width$}", width = decimals + 1);
    if decimals > 0 {
        printed.insert(printed.len() - decimals, '.');
    }
    format!("{}{printed}", if number.is_sign_negative() { "-" } else { "" })
}

pub fn parse_double(text: &str) -> Option<f64> {
    // Rust would also take `inf` and `nan`, in any case.
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    text.parse().ok().filter(|_| is_decimal || matches!(unsigned, "NaN" | "Infinity"))
}
