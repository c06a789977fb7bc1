//! Telling a row of totals from a particle.

use crate::error::{Fault, excerpt};
use crate::record::Field;

/// Refuses a spreadsheet's closing row of totals or means, which would pass for one more particle.
pub(super) fn refuse(
    fields: &[Field<'_>],
    is_unused: impl Fn(usize) -> bool,
    line: usize,
) -> Result<(), Fault> {
    const LABELS: &str = "total totals totale totaal subtotal sum summe somme suma gesamt ergebnis \
        mean average avg median mittelwert moyenne promedio min minimum max maximum 合計 合计 итого";
    let is_label = |field: &str| {
        let field = field.trim_end_matches([':', '.']).to_lowercase();
        let word = field.trim_start_matches("grand ");
        LABELS.split(' ').any(|label| label == word)
    };
    let mut labels =
        (0..fields.len()).filter(|&index| is_label(&fields[index]) && is_unused(index));
    let Some(label) = labels.next().map(|index| excerpt(&fields[index])) else {
        return Ok(());
    };
    let cause = format!("the last row is labelled {label}, so it may sum up the others");
    let fix = "delete the row, or change that cell if the row is a particle";
    Err(Fault::at(line, cause, fix))
}
