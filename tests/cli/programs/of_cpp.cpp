// The engines of C++, for programs.rs.

#include <fstream>
#include <iostream>
#include <random>
#include <string>

template <class Engine>
void claim(const std::string &options, Engine engine) {
    std::cout << options << " --emit raw\t";
    for (int draw = 0; draw < 3000; draw++) std::cout << engine() << ' ';
    std::cout << '\n';
}

template <class Engine>
void claims(const std::string &name) {
    claim(name, Engine());
    // The last two are the modulus of RANLUX's seeding, and a seed that is past it.
    for (unsigned seed : {0u, 7u, 2147483563u, 4000000000u}) claim(name + " --seed " + std::to_string(seed), Engine(seed));

    Engine skipped(7);
    skipped.discard(1000003);
    claim(name + " --seed 7 --skip 1000003", skipped);

    // Among these are the ends of each engine's blocks.
    for (int draws : {0, 1, 11, 23, 624, 1000}) {
        Engine engine(7);
        for (int draw = 0; draw < draws; draw++) engine();
        std::string file = name + "-" + std::to_string(draws);
        std::ofstream(file) << engine;
        claim(name + " --state @" + file, engine);
    }
}

int main() {
    claims<std::mt19937>("mt19937");
    claims<std::mt19937_64>("mt19937-64");
    claims<std::ranlux24>("ranlux24");
    claims<std::ranlux48>("ranlux48");
    claims<std::ranlux24_base>("ranlux24-base");
    claims<std::ranlux48_base>("ranlux48-base");
}
