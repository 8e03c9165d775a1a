//! What to type in place of the signs that other languages, and mathematics on paper, use.

use sqlparser::tokenizer::{Token, TokenWithSpan};

use crate::support::error::{Result, refuse};

/// Each sign that is no part of the language, and what to write for it.
const SIGNS: &[(&[&str], &str)] = &[
    (&["&&", "&", "∧"], "AND"),
    (&["||", "∨"], "OR"),
    (&["|"], "OR, or abs(x) for |x|, or `y % x = 0` for x | y"),
    (&["!", "!!", "~", "¬"], "NOT"),
    (&["->"], "IMPLIES, or `lambda x: …` for a function"),
    (&["⇒", "⟹", "→"], "IMPLIES"),
    (&["∀"], "forall(x IN L, …)"),
    (&["∃"], "exists(x IN L, …)"),
    (&["<->", "⇔", "⟺", "↔"], "IFF"),
    (&["≤", "⩽"], "<="),
    (&["≥", "⩾"], ">="),
    (&["≠"], "<>"),
    (&["−", "–"], "a plain hyphen, -"),
    (&["·", "×", "⋅"], "*"),
    (&["²"], "^2"),
    (&["³"], "^3"),
    (&["∈"], "in_semigroup(x), or `x IN L` for a list"),
];

/// Refuses the first such sign among `tokens`.
pub fn admit_signs(tokens: &[TokenWithSpan]) -> Result<()> {
    for (index, TokenWithSpan { token, .. }) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).map(|next| &next.token);
        match (token, next) {
            (Token::Mul, Some(Token::Mul)) => refuse!("`**` is not supported; write ^"),
            (Token::Lt, Some(Token::Arrow)) => refuse!("`<->` is not supported; write IFF"),
            (Token::Eq, Some(Token::Lt)) => refuse!("`=<` is not supported; write <="),
            _ => {}
        }
        let sign = token.to_string();
        if let Some((_, instead)) = SIGNS
            .iter()
            .find(|(signs, _)| signs.contains(&sign.as_str()))
        {
            refuse!("`{sign}` is not supported; write {instead}");
        }
    }
    Ok(())
}

/// What to write for a call of a function that the language does not have.
pub fn for_function(name: &str, arguments: usize) -> Option<&'static str> {
    Some(match (name, arguments) {
        ("max", 2..) => "write greatest(x, y)",
        ("min", 2..) => "write least(x, y)",
        ("max" | "min" | "sum" | "avg", _) => {
            "a statistic stands alone, in `count --stat` or in a tally; of a list, write list_max(L), \
             list_min(L) or list_sum(L)"
        }
        ("mean", _) => "write avg(x), in `count --stat` or in a tally",
        ("length" | "size" | "count", _) => "write len(L)",
        ("all", _) => "write forall(x IN L, C)",
        ("any", _) => "write exists(x IN L, C)",
        ("mod", _) => "write x % y",
        ("pow" | "power", _) => "write x ^ y",
        ("log", _) => "write ln(x)",
        _ => return None,
    })
}
