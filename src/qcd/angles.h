/* The angular integrals behind the 1 -> 3 kernel (man/gff-nlo.md). Partons 0 and 1 lie a unit angle
 * apart, and parton 2 runs over the part of the plane in which the tree merges those two first. */
#ifndef GFF_QCD_ANGLES_H
#define GFF_QCD_ANGLES_H

/* The triple-collinear splitting functions are sums of these sixteen, with coefficients that hold
 * no angle. s[k] is z_i z_j theta_ij^2 of the two partons other than k, and S their sum; t[k] is
 * Catani and Grazzini's t_ij,k. Each is integrated with the measure z0 z1 z2 d^2 theta / pi. */
typedef struct {
    double one;         /* 1 / S^2 */
    double spin[3];     /* t[k]^2 / (s[k] S)^2 */
    double single[3];   /* 1 / (s[k] S) */
    double twofold[3];  /* 1 / (s[i] s[j]), by the third parton */
    double ratio[3][3]; /* s[i] / (s[j] S^2), for i other than j */
    double cutoff_log;  /* ln W^2, where W is the angle at which they were cut off */
} gff_angular_integrals;

/* The energy shares sum to 1, and none is below exp(-150). `tree` is the generalized-kt exponent.
 */
gff_angular_integrals gff_integrate_angles(const double z[3], double tree);

#endif
