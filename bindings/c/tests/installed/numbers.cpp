// numbers GENERATOR packed|f64 FILE: writes 5000 items from each of streams 0 to 7 of seed 42.
#include <fstream>
#include <string>

#include <leapstream.hpp>

#include "../check.h"

template <class Item>
void write(std::ofstream &file, Item item) {
    file.write(reinterpret_cast<const char *>(&item), sizeof item);
}

int main(int argc, char **argv) {
    CHECK(argc == 4);
    const leapstream::streams streams(argv[1], 42);
    const bool packed = std::string(argv[2]) == "packed";
    std::ofstream file(argv[3], std::ios::binary);
    for (int number = 0; number < 8; number++) {
        leapstream::engine engine = streams.open(number);
        for (int item = 0; item < 5000; item++) {
            packed ? write(file, engine()) : write(file, engine.next_f64());
        }
    }
}
