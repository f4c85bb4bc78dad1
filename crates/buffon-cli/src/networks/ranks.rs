//! This process's place among those that `mpirun` started.

use buffon_estimate::Run;

use crate::seed::Seed;

/// What Open MPI, MPICH and Slurm give each rank. Without a launcher MPI is left alone, since
/// starting it takes longer than most queries.
const LAUNCHER_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

pub struct Ranks(#[cfg(feature = "mpi")] Option<buffon_estimate::Cluster>);

#[cfg(feature = "mpi")]
impl Ranks {
    pub fn join() -> anyhow::Result<Self> {
        let launched = LAUNCHER_VARIABLES.iter().any(|name| std::env::var_os(name).is_some());
        Ok(Self(launched.then(buffon_estimate::Cluster::join).transpose()?))
    }

    /// Whether this process is the one that reports.
    pub fn is_first(&self) -> bool {
        self.0.as_ref().is_none_or(|cluster| cluster.rank() == 0)
    }

    /// A run with the first rank's seed. Ranks have a core each, and a lone process has them all.
    pub fn run(&self, seed: &Seed) -> anyhow::Result<Run<'_>> {
        use anyhow::Context;

        let Some(cluster) = &self.0 else { return Ok(Run::new(seed.or_fresh()?).threads(0)) };
        let own = if self.is_first() { seed.or_fresh() } else { Ok(0) };
        let shared = cluster.share(own.as_ref().ok().copied());
        own?;
        Ok(Run::new(shared.context("another rank failed before the run began")?)
            .on_cluster(cluster))
    }
}

#[cfg(not(feature = "mpi"))]
impl Ranks {
    pub fn join() -> anyhow::Result<Self> {
        if LAUNCHER_VARIABLES.iter().any(|name| std::env::var(name).is_ok_and(|rank| rank == "1")) {
            crate::output::warn(
                "this buffon was built without the mpi feature, so each rank works alone",
            );
        }
        Ok(Self())
    }

    pub fn is_first(&self) -> bool {
        true
    }

    pub fn run(&self, seed: &Seed) -> anyhow::Result<Run<'_>> {
        Ok(Run::new(seed.or_fresh()?).threads(0))
    }
}
