package trigs.backend;

/**
 * How the graph of L_rigid (Eq. 14) is built. It links each Gaussian that is sound, moving and in use to its nearest
 * such Gaussians, by their means and central times. Back ends may choose differently among equally near ones.
 *
 * @param neighbours the k of the k nearest neighbours
 * @param colourAffinity the lambda_c of Eq. 13
 * @param minAffinity an edge is kept only if its K_ij is above this
 * @param unusedLogit a Gaussian is in use if its opacity's logit is above this
 * @param distancePerDuration the distance in world units that a gap in time counts as, if it equals the Gaussians'
 *     geometric mean duration; 0 searches in space alone
 */
public record NeighbourSearch(
        int neighbours, float colourAffinity, float minAffinity, float unusedLogit, double distancePerDuration) {}
