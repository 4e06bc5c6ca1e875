# The older image has no Botan 2.19.
FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
COPY . $SRC/espcks
WORKDIR $SRC/espcks
RUN bash -c 'source ci/common.sh && need_for_program'
COPY .clusterfuzzlite/build.sh $SRC/
