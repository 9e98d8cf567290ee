// The module that the back end loads: the scan and the sort, then every stage in the order of a training step.
#include "scan.cu"
#include "radix_sort.cu"

#include "cull_in_time.cu"
#include "deform.cu"
#include "project.cu"
#include "bin_and_sort.cu"
#include "blend.cu"
#include "loss.cu"
#include "blend_backward.cu"
#include "project_backward.cu"
#include "deform_backward.cu"
#include "list_undrawn.cu"
#include "regularise.cu"
#include "adam.cu"
#include "relocate.cu"

#include "floors.cu"
