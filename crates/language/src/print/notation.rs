//! The symbols that papers have for the invariants of a semigroup, in LaTeX. `@` is the semigroup.

/// With what it means, unless it says so itself.
pub struct Symbol {
    pub latex: String,
    /// The symbol to explain, which may be a part of this one, and the words for it.
    pub legend: Option<(String, String)>,
}

const INVARIANTS: [(&str, &str, &str); 13] = [
    ("frobenius", "F(@)", "the Frobenius number"),
    ("genus", "g(@)", "the genus"),
    ("cm_type", "t(@)", "the type"),
    ("multiplicity", "m(@)", "the multiplicity"),
    ("embedding_dim", "e(@)", "the embedding dimension"),
    ("max_generator", "b(@)", "the largest minimal generator"),
    ("depth", "q(@)", "the depth"),
    ("wilf_number", "W(@)", "the Wilf number"),
    ("eliahou_number", "E(@)", "the Eliahou number"),
    (
        "generators",
        r"\mathrm{Gen}(@)",
        "the ascending list of minimal generators",
    ),
    ("gaps", "G(@)", "the ascending list of gaps"),
    (
        "apery_set",
        r"\mathrm{Ap}(@)",
        "the ascending list of the Ap\\'ery set",
    ),
    (
        "pseudo_frobenius",
        r"\mathrm{PF}(@)",
        "the ascending list of pseudo-Frobenius numbers",
    ),
];

/// What follows "S is".
const CLASSES: [(&str, &str); 8] = [
    ("symmetric", "symmetric"),
    ("pseudo_symmetric", r"pseudo\mbox{-}symmetric"),
    ("almost_symmetric", r"almost\ symmetric"),
    ("arf", "Arf"),
    ("saturated", "saturated"),
    ("telescopic", "telescopic"),
    ("nearly_gorenstein", r"nearly\ Gorenstein"),
    ("complete_intersection", r"a\ complete\ intersection"),
];

/// The letter that the paper of Glenn, O'Neill, Ponomarenko and Sepanski has for each function.
const FUNCTIONS: [(&str, &str, &str); 4] = [
    ("max_len", "M", "the longest length of a factorization"),
    ("min_len", "m", "the shortest length of a factorization"),
    ("num_len", "l", "the number of lengths"),
    ("omega", r"\omega", r"the $\omega$-primality"),
];

fn symbol(latex: String, explained: &str, words: String) -> Option<Symbol> {
    let legend = Some((explained.into(), words));
    Some(Symbol { latex, legend })
}

/// Of `hilbert`, `max_len_chihat` and the like.
pub fn of_numerator(name: &str) -> Option<Symbol> {
    if name == "hilbert" {
        return symbol(
            "K_@".into(),
            "K_@",
            "the numerator of the Hilbert series".into(),
        );
    }
    let (function, kind) = name.rsplit_once('_')?;
    let (_, letter, meaning) = FUNCTIONS.iter().find(|it| it.0 == function)?;
    let (chi, weights) = match kind {
        "chi" => (r"\chi", "weighted"),
        "chihat" => (r"\hat\chi", "augmented"),
        _ => return None,
    };
    let latex = format!("{chi}_{letter}");
    let words = format!("the numerator of {weights} Euler characteristics for {meaning}");
    symbol(latex.clone(), &latex, words)
}

/// Of the function `name` of an element, without its argument.
pub fn of_function(name: &str) -> Option<Symbol> {
    let (_, letter, meaning) = FUNCTIONS.iter().find(|it| it.0 == name)?;
    symbol(
        format!("{letter}_@"),
        &format!("{letter}_@"),
        (*meaning).into(),
    )
}

/// Of a Boolean column, as a sentence.
pub fn of_class(name: &str) -> Option<Symbol> {
    if let Some((_, words)) = CLASSES.iter().find(|it| it.0 == name) {
        let latex = format!(r"@\ \mathrm{{is\ {words}}}");
        return Some(Symbol {
            latex,
            legend: None,
        });
    }
    let (_, letter, meaning) = FUNCTIONS
        .iter()
        .find(|it| name.strip_suffix("_harmonic") == Some(it.0))?;
    let latex = format!(r"@\ \mathrm{{is}}\ {letter}\mbox{{-}}\mathrm{{harmonic}}");
    symbol(latex, letter, (*meaning).into())
}

/// Of any other column.
pub fn of_invariant(name: &str) -> Option<Symbol> {
    if let Some((_, latex, words)) = INVARIANTS.iter().find(|it| it.0 == name) {
        return symbol((*latex).into(), latex, (*words).into());
    }
    let (whole, part) = name.rsplit_once('_')?;
    if part == "dissonance" {
        let (_, letter, meaning) = FUNCTIONS.iter().find(|it| it.0 == whole)?;
        let latex = format!("d_{letter}(@)");
        return symbol(
            latex.clone(),
            &latex,
            format!("the dissonance point of {meaning}"),
        );
    }
    let Symbol { latex, legend } = of_numerator(whole)?;
    let part = if part == "degree" {
        r"\deg".into()
    } else {
        format!(r"\mathrm{{{part}}}")
    };
    Some(Symbol {
        latex: format!("{part}({latex})"),
        legend,
    })
}
