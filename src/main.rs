fn main() -> std::process::ExitCode {
    nsurvey::command_line()
}
