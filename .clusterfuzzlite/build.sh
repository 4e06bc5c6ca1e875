#!/usr/bin/env bash
exec bash fuzz/build.sh "$@"
