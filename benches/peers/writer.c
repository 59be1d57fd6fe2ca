/* Prints a file's first million lines to standard error, which C does with one write a line. */
#include <stdio.h>

int main(int argc, char **argv) {
    char line[64];
    FILE *workload = argc == 2 ? fopen(argv[1], "r") : NULL;
    for (int i = 0; workload && i < 1000000 && fgets(line, sizeof line, workload); i++) {
        fprintf(stderr, "%s", line);
    }
    return !workload;
}
