/* Bilinear oscillators of unit mass by Newmark's average acceleration, LANES at a time.
   It keeps what seisfrag keeps in a step: both peak displacements, the peak absolute
   acceleration and force, and the work done. VECTOR is the processor's width in doubles. */

#include <string.h>

typedef double vector __attribute__((vector_size(8 * VECTOR)));
#define EACH for (int j = 0; j < LANES / VECTOR; j++)
#define ALL(name) vector name[LANES / VECTOR]

static inline vector most(vector a, vector b) {
    for (int i = 0; i < VECTOR; i++) a[i] = a[i] > b[i] ? a[i] : b[i];
    return a;
}

static inline vector least(vector a, vector b) {
    for (int i = 0; i < VECTOR; i++) a[i] = a[i] < b[i] ? a[i] : b[i];
    return a;
}

/* `given` has rows of stiffness, strength and damping; `found` gets five rows. */
void shake(long count, const double *given, long steps, const double *ground, double dt,
           double *found) {
    const double lag = dt * dt / 4;
    for (long first = 0; first + LANES <= count; first += LANES) {
        ALL(k); ALL(fy); ALL(c); ALL(mobility); ALL(keep); ALL(u); ALL(v); ALL(a); ALL(f);
        ALL(high); ALL(low); ALL(jolt); ALL(force); ALL(work);
        memcpy(k, given + first, sizeof k);
        memcpy(fy, given + count + first, sizeof fy);
        memcpy(c, given + 2 * count + first, sizeof c);
        EACH {
            mobility[j] = 1 / (1 + c[j] * dt / 2);
            keep[j] = 1 / (1 + k[j] * lag * mobility[j]);
            u[j] = v[j] = f[j] = high[j] = low[j] = jolt[j] = force[j] = work[j] = 0 * k[j];
            a[j] = u[j] - ground[0];
        }
        for (long step = 1; step <= steps; step++) {
            EACH {
                vector glide = v[j] + dt / 2 * a[j], lead = dt * glide - lag * a[j];
                vector loose = mobility[j] * (-ground[step] - c[j] * glide);
                vector trial = keep[j] * (f[j] + k[j] * (lead + lag * loose));
                trial = most(least(trial, fy[j]), -fy[j]);
                a[j] = loose - mobility[j] * trial;
                v[j] = glide + dt / 2 * a[j];
                vector move = lead + lag * a[j], absolute = a[j] + ground[step];
                work[j] += (f[j] + trial) * move;
                u[j] += move;
                f[j] = trial;
                high[j] = most(high[j], u[j]);
                low[j] = least(low[j], u[j]);
                jolt[j] = most(jolt[j], most(absolute, -absolute));
                force[j] = most(force[j], most(trial, -trial));
            }
        }
        vector *rows[] = {high, low, jolt, force, work};
        for (int row = 0; row < 5; row++) memcpy(found + row * count + first, rows[row], sizeof k);
    }
}
