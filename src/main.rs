fn main(){nsurvey::tmp()}
