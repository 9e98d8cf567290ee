/**
 * The training cameras' pictures at working size, and their backgrounds.
 *
 * <p>Start at {@link TrainingViews}. Uses none of its siblings. Internal to init.
 */
package trigs.init.views;
