//! A survey as a Slurm job array, one task a shard.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Write};
use std::path::absolute;
use std::process::{Command, Stdio};

use super::shard::Shard;
use super::store::Survey;
use crate::support::shell::shell;
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::support::text::ranges;

/// Slurm's default MaxArraySize. An array index must be below it.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// The longest `--array` that slurmctld takes, in bytes.
const MAX_ARRAY_TEXT: usize = 4096;

/// Refuses an array that the cluster would. Without Slurm at hand, its default is assumed.
pub fn admit_tasks(tasks: usize) -> Result<()> {
    let configured = || {
        let output = Command::new("scontrol")
            .args(["show", "config"])
            .output()
            .ok()?
            .stdout;
        let text = String::from_utf8_lossy(&output);
        text.lines().find_map(|line| {
            line.strip_prefix("MaxArraySize")?
                .trim_matches([' ', '='])
                .parse()
                .ok()
        })
    };
    if tasks >= DEFAULT_ARRAY_SIZE {
        let size = configured().unwrap_or(DEFAULT_ARRAY_SIZE).max(1);
        if tasks >= size {
            refuse!(
                "--tasks {tasks} is past the limit of {}: Slurm's MaxArraySize is {size}. Use \
                 fewer tasks, each with more CPUs, as in `-- --cpus-per-task=16`",
                size - 1
            );
        }
    }
    Ok(())
}

/// The last value that sbatch's `arguments` give an option. It may be spelt `-c8`, `-c 8`,
/// `--long=8` or `--long 8`, and the long name may be cut short down to `shortest` bytes.
fn option<'a>(
    arguments: &'a [String],
    short: &str,
    long: &str,
    shortest: usize,
) -> Option<&'a str> {
    (0..arguments.len()).rev().find_map(|index| {
        let next = arguments.get(index + 1).map_or("", String::as_str);
        let (name, value) = arguments[index]
            .split_once('=')
            .unwrap_or((&arguments[index], next));
        match arguments[index].strip_prefix(short) {
            Some("") => Some(next),
            Some(attached) => Some(attached),
            None => (name.len() >= shortest && long.starts_with(name)).then_some(value),
        }
    })
}

/// The CPUs a task that sbatch's `arguments` ask for. They overrule the script.
pub fn cpus_per_task(arguments: &[String]) -> Option<usize> {
    option(arguments, "-c", "--cpus-per-task", "--cpus-per-t".len())?
        .parse()
        .ok()
}

/// Refuses early if there is no `sbatch`, or if the tasks could not write their logs. Slurm would
/// fail them without a word. Returns what the user must know about the logs.
pub fn admit_machine(arguments: &[String]) -> Result<String> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if !std::env::split_paths(&path).any(|folder| folder.join("sbatch").is_file()) {
        refuse!(
            "sbatch is not on the PATH; submit from a Slurm login node, or see the script with \
             --dry-run"
        );
    }
    let is_elsewhere = option(arguments, "-o", "--output", "--ou".len()).is_some()
        || option(arguments, "-D", "--chdir", "--ch".len()).is_some()
        || std::env::var_os("SBATCH_OUTPUT").is_some();
    if is_elsewhere {
        return Ok("The folder for the logs must exist, and be writable from the nodes.".into());
    }
    let here = std::env::current_dir()?;
    if rustix::fs::access(&here, rustix::fs::Access::WRITE_OK).is_err() {
        refuse!(
            "the logs would go to {}, which is not writable; add `-- --output=FOLDER/%A_%a.log`",
            here.display()
        );
    }
    Ok(format!(
        "The logs go to {}, which must be writable from the nodes.",
        here.display()
    ))
}

/// The ascending `shards` as an `--array`. If they are too scattered for Slurm, the shortest gaps
/// between them are filled. A task that has nothing to do ends at once.
fn array(shards: &[usize]) -> String {
    let filled = |gap: usize| {
        let runs = shards.chunk_by(|before, after| after - before <= gap + 1);
        ranges(
            &runs
                .flat_map(|run| run[0]..=run[run.len() - 1])
                .collect::<Vec<_>>(),
        )
    };
    (0..)
        .map(filled)
        .find(|text| text.len() < MAX_ARRAY_TEXT)
        .unwrap_or_default()
}

/// The batch script for the shards, out of `tasks`, that hold the `missing` parts. Each starts
/// `program`. A list is read by the flags `input`, or else from the survey's own copy.
///
/// N is written into the script. SLURM_ARRAY_TASK_COUNT and _MIN would change when only some tasks
/// are submitted again. No text of the user's goes into an #SBATCH line.
pub fn script(
    program: &[OsString],
    survey: &Survey,
    input: Option<Vec<String>>,
    missing: &[usize],
    tasks: usize,
    threads: Option<usize>,
) -> Result<String> {
    let program: Option<Vec<String>> = program
        .iter()
        .map(|word| word.to_str().map(String::from))
        .collect();
    let folder = absolute(&survey.folder).or_refuse("use the folder", &survey.folder)?;
    let Some((program, _)) = program.zip(folder.to_str()) else {
        refuse!("the paths of nsurvey and of --out must be UTF-8 to go into a script");
    };
    let command = shell(
        program
            .into_iter()
            .chain(survey.request().arguments(&folder, input)),
    );
    let cpus = threads.map_or(String::new(), |threads| {
        format!("#SBATCH --cpus-per-task={threads}\n")
    });
    Ok(format!(
        "#!/bin/sh\n#SBATCH --job-name=nsurvey\n#SBATCH --array={}\n#SBATCH --ntasks=1\n\
         {cpus}#SBATCH --requeue\n#SBATCH --open-mode=append\n#SBATCH --output=nsurvey-%A_%a.log\n\
         exec {command} \\\n  --shard \"${{SLURM_ARRAY_TASK_ID}}/{tasks}\" \\\n  --threads \
         \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"\n",
        array(&Shard::holding(missing, tasks))
    ))
}

/// Hands `script` to `sbatch`, whose output is passed on to `out` as it comes.
pub fn submit(script: &str, arguments: &[String], out: &mut dyn Write) -> Result<()> {
    let failed = |why: &dyn std::fmt::Display| {
        Error::Failure(format!("sbatch failed ({why}); no job was submitted"))
    };
    let mut command = Command::new("sbatch");
    let mut sbatch = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|e| failed(&e))?;
    // If sbatch refuses its arguments it reads nothing, and its status says so.
    let _ = sbatch
        .stdin
        .take()
        .map(|mut input| input.write_all(script.as_bytes()));
    let mut names_job = false;
    for line in sbatch
        .stdout
        .take()
        .into_iter()
        .flat_map(|output| BufReader::new(output).lines().map_while(|line| line.ok()))
    {
        names_job |= line.starts_with("Submitted batch job")
            || line.starts_with(|c: char| c.is_ascii_digit());
        // The job goes on whether or not anyone reads this.
        let _ = writeln!(out, "{line}").and_then(|()| out.flush());
    }
    let status = sbatch.wait()?;
    // With --wait, sbatch exits as its tasks did.
    let waits = arguments.iter().any(|argument| {
        argument == "--wait" || (!argument.starts_with("--") && argument.contains('W'))
    });
    let next = "see its logs and `nsurvey status`, and submit again to go on";
    match status.success() {
        true => Ok(()),
        false if names_job => Err(Error::Failure(format!(
            "the job was submitted, but did not end well ({status}); {next}"
        ))),
        false if waits || std::env::var_os("SBATCH_WAIT").is_some() => Err(Error::Failure(
            format!("sbatch failed ({status}), or the job that it waited for did; {next}"),
        )),
        false => Err(failed(&status)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scattered_array_is_covered_within_the_limit() {
        assert_eq!(array(&[1, 2, 3, 7]), "1-3,7");
        let mut random = fastrand::Rng::with_seed(1);
        let shards: Vec<usize> = (1..=3000).filter(|_| random.bool()).collect();
        let text = array(&shards);
        let ends = |run: &str| {
            run.split('-')
                .map(|end| end.parse().unwrap())
                .collect::<Vec<usize>>()
        };
        let tasks: Vec<usize> = text
            .split(',')
            .map(ends)
            .flat_map(|ends| ends[0]..=ends[ends.len() - 1])
            .collect();
        assert!(ranges(&shards).len() > MAX_ARRAY_TEXT && text.len() < MAX_ARRAY_TEXT);
        assert!(shards.iter().all(|shard| tasks.contains(shard)) && tasks.len() < 2000);
    }

    #[test]
    fn cpus_are_found_in_every_spelling() {
        let cpus = |line: &str| cpus_per_task(&shlex::split(line).unwrap());
        for line in [
            "--cpus-per-task=8",
            "--time=5 --cpus-per-task 8",
            "-c8",
            "-c 2 -c 8",
            "--cpus-per-t=8",
        ] {
            assert_eq!(cpus(line), Some(8), "{line}");
        }
        assert_eq!(cpus("--cpus-per-gpu=8 --comment=-c8"), None);
    }
}
