# Script: writes OUTPUT, a C file that defines bundled_files from the FILES below FOLDER.
set(texts "")
set(entries "")
set(index 0)
foreach(file ${FILES})
    file(RELATIVE_PATH name ${FOLDER} ${file})
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND texts "static const unsigned char text_${index}[] = {${bytes}0};\n")
    string(APPEND entries "    {\"flowlog/${name}\", (const char *)text_${index}},\n")
    math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT}
     "#include \"request/bundle.h\"\n${texts}const BundledFile bundled_files[] = {\n${entries}    {0, 0}};\n")
