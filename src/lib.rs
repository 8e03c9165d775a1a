mod enumerate;
mod error;
mod semigroup;
mod series;
pub use enumerate::{Family, Quantity};
pub use error::Error;
pub use semigroup::Semigroup;
pub use series::{Length, Numerator, Series};
pub fn tmp() {
    let f: u64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut d = series::dense::Dense::new(series::dense::chosen_level().unwrap());
    let t = std::time::Instant::now();
    let mut tot=[[0i64;6];3]; let mut n=0u64;
    Family::new().at_most(Quantity::Frobenius,f).for_each(|s|{ let m=series::measure(&mut d,s).unwrap(); n+=1;
      if f<30 { assert_eq!(m, series::sparse::measure(s).unwrap(), "{s}"); }
      for i in 0..3 {let p=m.lengths[i]; for (j,v) in [p.harmonic as i64,p.dissonance,p.chi_terms,p.chihat_terms,p.chi_degree,p.chihat_degree].into_iter().enumerate(){tot[i][j]+=v}} }).unwrap();
    println!("{n} {tot:?} {:?}", t.elapsed()/n as u32);
}
