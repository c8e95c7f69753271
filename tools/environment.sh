# shellcheck shell=bash
# Sets `conda` to the active conda environment if it has PETSc, as one made from environment.yml
# does, and otherwise to nothing. The scripts then use it in place of Debian's packages.
conda=${CONDA_PREFIX:-}
[[ -n $conda && -e $conda/lib/pkgconfig/PETSc.pc ]] || conda=

# Whether a build folder was configured in the present environment.
has_this_environment() {
  [[ $(cat "$1/environment" 2>/dev/null) == "$conda" ]]
}
