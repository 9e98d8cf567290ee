/**
 * Scores renders against held-out cameras or folders of pictures.
 *
 * <p>Start at {@link Evaluation}; {@link FairTest} decides what may be scored. Uses metrics, lpips and the layers below results.
 */
package trigs.eval;
