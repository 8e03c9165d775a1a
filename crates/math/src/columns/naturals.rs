//! The columns of ℕ. It is in no family, but may be derived from a semigroup that is.

/// The items, or the one value, of the column `name`. `None` where it has no meaning, as for a
/// numerator that is no polynomial over the one factor 1 − t.
pub fn of_naturals(name: &str) -> Option<&'static [i64]> {
    const YES: &[i64] = &[1];
    const NO: &[i64] = &[0];
    Some(match name {
        "gaps" | "kunz_coordinates" | "betti_degrees" | "delta_set" => &[],
        "frobenius" | "pseudo_frobenius" => &[-1],
        "genus" | "small_elements" | "apery_set" | "residue" => &[0],
        "depth" | "left_generators" | "wilf_number" | "eliahou_number" | "reduction_number" => &[0],
        "betti_elements" | "presentation_size" | "catenary_degree" | "tame_degree" => &[0],
        "generators" | "multiplicity" | "embedding_dim" | "max_generator" | "generator_sum" => &[1],
        "cm_type" | "hilbert_function" | "betti_numbers" | "tangent_betti_numbers" => &[1],
        "symmetric" | "almost_symmetric" | "complete_intersection" => YES,
        "saturated" | "telescopic" | "free" | "cyclotomic" => YES,
        "pseudo_symmetric" | "hilbert_function_decreases" => NO,
        "gluing" | "max_len_harmonic_gluing" | "min_len_harmonic_gluing" => NO,
        // These numerators are 1, and that of the ℓ∞ norm is t.
        "hilbert_terms" | "num_len_chi_terms" | "linf_terms" => &[1],
        "hilbert_coefficients" | "num_len_chi_coefficients" => &[1],
        "hilbert_exponents" | "num_len_chi_exponents" | "num_len_chi_degree" => &[0],
        "max_len_harmonic" | "min_len_harmonic" | "num_len_harmonic" => YES,
        "omega_harmonic" | "linf_harmonic" => YES,
        _ if name.ends_with("_dissonance") => &[-1],
        _ => return None,
    })
}
