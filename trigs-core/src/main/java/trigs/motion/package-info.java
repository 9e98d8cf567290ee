/**
 * The paper's motion model (Eqs. 1 to 10) in double precision, which the back ends are tested against.
 *
 * <p>Start at {@link Trajectory}. Uses model and math.
 */
package trigs.motion;
