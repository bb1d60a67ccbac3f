FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/clearpoint
COPY requirements.txt /source/
RUN /opt/clearpoint/bin/pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN /opt/clearpoint/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --create-home clearpoint \
    && install --directory --owner clearpoint --group clearpoint --mode 700 /data /backups
COPY --from=build /opt/clearpoint /opt/clearpoint
ENV PATH=/opt/clearpoint/bin:$PATH CLEARPOINT_DATA=/data
USER clearpoint
WORKDIR /backups
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=15s --start-period=120s CMD ["clearpoint", "health", "web"]
ENTRYPOINT ["clearpoint"]
CMD ["serve", "--host", "0.0.0.0"]
