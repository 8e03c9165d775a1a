//! A survey as a Slurm job array, one task a shard.

use std::io::Write;
use std::path::{Path, absolute};
use std::process::{Command, Stdio};

use super::list;
use super::run::Shard;
use super::store::Survey;
use super::text::{ranges, shell};
use crate::error::{Error, OnFile, Result, refuse};

/// Slurm's default MaxArraySize. An array index must be below it.
const DEFAULT_ARRAY_SIZE: usize = 1001;

/// Refuses an array that the cluster would. Without Slurm at hand, its default is assumed.
pub fn admit_tasks(tasks: usize) -> Result<()> {
    let configured = || {
        let output = Command::new("scontrol").args(["show", "config"]).output().ok()?.stdout;
        let text = String::from_utf8_lossy(&output);
        text.lines().find_map(|line| line.strip_prefix("MaxArraySize")?.trim_matches([' ', '=']).parse().ok())
    };
    if tasks >= DEFAULT_ARRAY_SIZE {
        let size = configured().unwrap_or(DEFAULT_ARRAY_SIZE).max(1);
        if tasks >= size {
            refuse!(
                "--tasks {tasks} is past the limit of {}: Slurm's MaxArraySize is {size}. Use fewer tasks, each \
                 with more CPUs, as in `-- --cpus-per-task=16`",
                size - 1
            );
        }
    }
    Ok(())
}

/// Refuses early if there is no `sbatch`.
pub fn admit_machine() -> Result<()> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if !std::env::split_paths(&path).any(|folder| folder.join("sbatch").is_file()) {
        refuse!("sbatch is not on the PATH; submit from a Slurm login node, or see the script with --dry-run");
    }
    Ok(())
}

/// The batch script for the shards, out of `tasks`, that hold the `missing` parts. A list is read from
/// `input`, or else from the survey's own copy.
///
/// N is written into the script. SLURM_ARRAY_TASK_COUNT and _MIN would change when only some tasks
/// are submitted again. No text of the user's goes into an #SBATCH line.
pub fn script(
    survey: &Survey,
    input: Option<&Path>,
    missing: &[usize],
    tasks: usize,
    threads: Option<usize>,
) -> Result<String> {
    let program = std::env::current_exe()?;
    let folder = absolute(&survey.folder).or_refuse("use the folder", &survey.folder)?;
    let input = input.map_or(Ok(folder.join(list::FILE)), absolute)?;
    let Some((program, _)) = program.to_str().zip(folder.to_str()) else {
        refuse!("the paths of nsurvey and of --out must be UTF-8 to go into a script");
    };
    let command = shell([program.to_owned()].into_iter().chain(survey.request().arguments(&folder, &input)));
    let cpus = threads.map_or(String::new(), |threads| format!("#SBATCH --cpus-per-task={threads}\n"));
    Ok(format!(
        "#!/bin/sh\n#SBATCH --job-name=nsurvey\n#SBATCH --array={}\n#SBATCH --ntasks=1\n{cpus}#SBATCH --requeue\n\
         #SBATCH --open-mode=append\n#SBATCH --output=nsurvey-%A_%a.log\n\
         exec {command} \\\n  --shard \"${{SLURM_ARRAY_TASK_ID}}/{tasks}\" \\\n  \
         --threads \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"\n",
        ranges(&Shard::holding(missing, tasks))
    ))
}

/// Hands `script` to `sbatch`, whose output is ours.
pub fn submit(script: &str, arguments: &[String]) -> Result<()> {
    let failed = |why: &dyn std::fmt::Display| Error::Failure(format!("sbatch failed ({why}); no job was submitted"));
    let mut sbatch = Command::new("sbatch").args(arguments).stdin(Stdio::piped()).spawn().map_err(|e| failed(&e))?;
    // If sbatch refuses its arguments it reads nothing, and its status says so.
    let _ = sbatch.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    let status = sbatch.wait().map_err(|e| failed(&e))?;
    if status.success() { Ok(()) } else { Err(failed(&status)) }
}
