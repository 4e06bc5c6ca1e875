# What the scheme links. The installed package configuration includes this file too.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
if(NOT ESPCKS_BOTAN_MODULES)
  set(ESPCKS_BOTAN_MODULES botan-3 botan-2>=2.19)
endif()
pkg_search_module(ESPCKS_BOTAN REQUIRED IMPORTED_TARGET GLOBAL ${ESPCKS_BOTAN_MODULES})
pkg_check_modules(ESPCKS_SODIUM REQUIRED IMPORTED_TARGET GLOBAL libsodium>=1.0.18)
