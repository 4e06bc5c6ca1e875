#!/usr/bin/env bash
exec fuzz/build.sh
