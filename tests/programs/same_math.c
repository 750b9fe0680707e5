/* Rough stand-ins for the functions that the fuzzing programs call. They are made of operations
 * that IEEE 754 defines to the last bit, so F has the same values on every platform. */
double floor(double), fabs(double);

double sin(double x) {
    double turns = x / 6.283185307179586, t = turns - floor(turns + 0.5);
    return 8 * t * (1 - 2 * fabs(t));
}

double cos(double x) { return sin(x + 1.5707963267948966); }

/* For x <= 0. */
double exp(double x) {
    double y = 1 / (1 - x / 1024);
    for (int i = 0; i < 10; i++) y *= y;
    return y;
}
