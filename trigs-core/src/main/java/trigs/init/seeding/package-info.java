/**
 * Spends the budget of Gaussians on surfels, and gives each a time, a duration and a twist.
 *
 * <p>Start at {@link KeyframeSeeds}. Uses init.tracking, init.points and init.views. Internal to init.
 */
package trigs.init.seeding;
