/* The small models of ../Models as mixed complementarity problems, with exact Jacobians.
   z holds the free unknowns and then those that are not negative. A Jacobian is stored by columns, and arrives zeroed. */
#include <math.h>

#define J(row, column) jacobian[(row) + size * (column)]

enum { FIRMS = 10, ROUTES = 8, DEPOTS = 6 };
static double unit_cost[FIRMS], steepness[FIRMS], water[FIRMS], free_time[ROUTES], capacity[ROUTES], demand[DEPOTS], room[DEPOTS];

/* Data.Column */
static void column(double *data, int count, int prime, double low, double high) {
    for (int i = 0; i < count; i++) data[i] = low + (high - low) * fmod((i + 1) * sqrt(prime), 1);
}

static void fill_data(void) {
    column(unit_cost, FIRMS, 2, 3, 9);
    column(steepness, FIRMS, 3, 0.5, 1);
    column(water, FIRMS, 5, 0.2 / FIRMS, 1.0 / FIRMS);
    column(free_time, ROUTES, 2, 5, 20);
    column(capacity, ROUTES, 3, 1, 3);
    column(demand, DEPOTS, 2, 1, 6);
    column(room, DEPOTS, 3, 0.5, 1.5);
}

static const double prize[] = {20, 16, 12};

static void contest(void *unused, int size, double *z, double *f) {
    double total = 1 + z[0] + z[1] + z[2], inverse = 1 / (total * total);
    for (int i = 0; i < 3; i++) f[i] = 1 + (0.1 + 2 * z[3]) * z[i] - prize[i] * (total - z[i]) * inverse;
    f[3] = 16 - z[0] * z[0] - z[1] * z[1] - z[2] * z[2];
}

static void contest_jacobian(int size, const double *z, double *jacobian) {
    double inverse = 1 / (1 + z[0] + z[1] + z[2]);
    for (int i = 0; i < 3; i++) {
        double stake = prize[i] * inverse * inverse, cross = stake * (1 - 2 * z[i] * inverse);
        for (int j = 0; j < 3; j++) J(i, j) = cross;
        J(i, i) += stake + 0.1 + 2 * z[3];
        J(i, 3) = 2 * z[i];
        J(3, i) = -2 * z[i];
    }
}

static double supply_of(const double *z) {
    double supply = 0;
    for (int i = 0; i < FIRMS; i++) supply += z[i];
    return supply;
}

static void market(void *unused, int size, double *z, double *f) {
    double supply = supply_of(z), price = 30 * pow(supply / FIRMS, -0.8), slope = -0.8 * price / supply, slack = 1.5;
    for (int i = 0; i < FIRMS; i++) {
        f[i] = unit_cost[i] + (steepness[i] - slope) * z[i] - price + water[i] * z[FIRMS];
        slack -= water[i] * z[i];
    }
    f[FIRMS] = slack;
}

static void market_jacobian(int size, const double *z, double *jacobian) {
    double supply = supply_of(z), slope = -24 * pow(supply / FIRMS, -0.8) / supply, bend = -1.8 * slope / supply;
    for (int i = 0; i < FIRMS; i++) {
        double cross = -slope - bend * z[i];
        for (int j = 0; j < FIRMS; j++) J(i, j) = cross;
        J(i, i) += steepness[i] - slope;
        J(i, FIRMS) = water[i];
        J(FIRMS, i) = -water[i];
    }
}

/* The multiplier is free, so it comes first. */
static void routes(void *unused, int size, double *z, double *f) {
    double *flow = z + 1, surplus = -18;
    for (int i = 0; i < ROUTES; i++) {
        double load = flow[i] / capacity[i], square = load * load;
        f[1 + i] = free_time[i] * (1 + 0.15 * square * square) + 0.2 * flow[(i + 1) % ROUTES] - z[0];
        surplus += flow[i];
    }
    f[0] = surplus;
}

static void routes_jacobian(int size, const double *z, double *jacobian) {
    for (int i = 0; i < ROUTES; i++) {
        double load = z[1 + i] / capacity[i];
        J(1 + i, 1 + i) = 0.6 * free_time[i] * load * load * load / capacity[i];
        J(1 + i, 1 + (i + 1) % ROUTES) = 0.2;
        J(1 + i, 0) = -1;
        J(0, 1 + i) = 1;
    }
}

static void depots(void *unused, int size, double *z, double *f) {
    for (int i = 0; i < DEPOTS; i++) {
        double x = z[i], next = z[(i + 1) % DEPOTS], previous = z[(i + DEPOTS - 1) % DEPOTS];
        f[i] = (1.3 + 0.1 * x * x) * x - 0.3 * next - demand[i] + z[DEPOTS + i] * (1 + 0.2 * x);
        f[DEPOTS + i] = room[i] + 0.2 * (previous + next) - (1 + 0.1 * x) * x;
    }
}

static void depots_jacobian(int size, const double *z, double *jacobian) {
    for (int i = 0; i < DEPOTS; i++) {
        int next = (i + 1) % DEPOTS, previous = (i + DEPOTS - 1) % DEPOTS;
        J(i, i) = 1.3 + 0.3 * z[i] * z[i] + 0.2 * z[DEPOTS + i];
        J(i, next) = -0.3;
        J(i, DEPOTS + i) = 1 + 0.2 * z[i];
        J(DEPOTS + i, i) = -1 - 0.2 * z[i];
        J(DEPOTS + i, next) = J(DEPOTS + i, previous) = 0.2;
    }
}

static void valley(void *unused, int size, double *z, double *f) {
    double wall = 200 * (z[1] - z[0] * z[0]);
    f[0] = 2 * (z[0] - 1 + z[0] * (z[2] - wall));
    f[1] = wall + 2 * z[2] * z[1];
    f[2] = 1.5 - z[0] * z[0] - z[1] * z[1];
}

static void valley_jacobian(int size, const double *z, double *jacobian) {
    J(0, 0) = 2 + 2 * z[2] - 400 * z[1] + 1200 * z[0] * z[0];
    J(0, 1) = J(1, 0) = -400 * z[0];
    J(1, 1) = 200 + 2 * z[2];
    for (int i = 0; i < 2; i++) {
        J(i, 2) = 2 * z[i];
        J(2, i) = -2 * z[i];
    }
}

static const struct model {
    const char *name;
    int variables, size, free, first_variable;
    void (*function)(void *unused, int size, double *z, double *f);
    void (*jacobian)(int size, const double *z, double *jacobian);
} models[] = {
    {"contest", 3, 4, 0, 0, contest, contest_jacobian},
    {"market", FIRMS, FIRMS + 1, 0, 0, market, market_jacobian},
    {"routes", ROUTES, ROUTES + 1, 1, 1, routes, routes_jacobian},
    {"depots", DEPOTS, 2 * DEPOTS, 0, 0, depots, depots_jacobian},
    {"valley", 2, 3, 2, 0, valley, valley_jacobian},
};
