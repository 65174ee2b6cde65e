/* The electric charge of a particle: from its PDG id, or as the input states it. */
#ifndef GFF_JETS_CHARGE_H
#define GFF_JETS_CHARGE_H

#include "jets/batch.h"

/* Three times the charge, from the digits of a PDG id. False where they do not give one. */
bool gff_three_charge(int32_t pdgid, int *thirds);

/* Gives a particle its own charge, in units of the proton's. NaN leaves it to the id. */
void gff_state_charge(gff_particle *particle, double charge);

#endif
