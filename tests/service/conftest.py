import grpc
import pytest

from counterpoise import Client
from counterpoise.v1.service_pb2_grpc import BalancingServiceStub
from support.servers import Server


@pytest.fixture(scope="package")
def server():
    with Server(workers=2) as running:
        yield running


@pytest.fixture
def remote(server):
    with Client(server.address, timeout=120) as client:
        yield client


@pytest.fixture
def channel(server):
    with grpc.insecure_channel(server.address) as opened:
        yield opened


@pytest.fixture
def stub(channel):
    return BalancingServiceStub(channel)
