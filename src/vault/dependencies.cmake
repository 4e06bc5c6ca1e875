# What the vault links besides. The installed package configuration includes this file too.
pkg_check_modules(ESPCKS_STORAGE ${espcks_need} IMPORTED_TARGET GLOBAL sqlite3 libxxhash>=0.8)
