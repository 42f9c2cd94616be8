# Script: writes the header OUTPUT, which defines MACRO as a hash of the files in SOURCES.
set(hashes "")
foreach(source ${SOURCES})
    file(SHA256 ${source} hash)
    string(APPEND hashes ${hash})
endforeach()
string(SHA256 hash "${hashes}")
file(WRITE ${OUTPUT} "#define ${MACRO} \"${hash}\"\n")
