"""The least that a write can cost: a token-authenticated DRF POST that commits one row."""

from django.db import models
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from dispatch import urls


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "floor"


class RowSerializer(serializers.Serializer[Row]):
    id = serializers.IntegerField(read_only=True)
    text = serializers.CharField()


class Floor(APIView):
    def post(self, request: Request) -> Response:
        body = RowSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        row = Row(**body.validated_data)
        row.save()
        return Response(RowSerializer(row).data, status=201)


urlpatterns = [path("api/v1/floor/", Floor.as_view()), *urls.urlpatterns]
