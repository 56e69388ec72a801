// Plays the networks that share one channel in ns-3, with one access point and one station each. A channel of 20 MHz
// is 802.11n at 2.4 GHz, and one of 80 MHz is 802.11ac at 5 GHz.
//
// Standard input: the width in MHz, the number of networks, a seed, and 1 for uplink or 0 for downlink. Then comes each
// network's load from 0 to 1 and the place of its primary channel in the width from 0, and last the loss in dB between
// every two nodes (access point 0, station 0, access point 1, ...). Standard output: each network's goodput in Mbit/s.
// The nodes are ad hoc, so there are no beacons, and no association that could fail.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/spectrum-module.h>
#include <ns3/wifi-module.h>

#include <iostream>
#include <vector>

using namespace ns3;

namespace
{

constexpr double POWER_DBM = 20;
constexpr double GREETING_S = 0.05; // each network's own time to agree on Block Ack and find its rate
constexpr uint16_t PROTOCOL = 0x88b5;

struct Mode {
    uint32_t payload_bytes, queued_packets;
    double full_bit_per_s; // the traffic that would fill the channel, and so a load of 1
    double settling_s, measured_s, top_up_s;
};
constexpr Mode NARROW = {1400, 96, 60e6, 0.1, 0.8, 0.004}, WIDE = {2200, 256, 120e6, 0.06, 0.4, 0.004};

struct Network {
    const Mode *mode = nullptr;
    Ptr<WifiNetDevice> sender, receiver;
    double load = 0;
    uint32_t primary = 0;
    uint64_t received_bytes = 0;

    void send(uint32_t packets) const
    {
        for (uint32_t i = 0; i < packets; i++)
            sender->Send(Create<Packet>(mode->payload_bytes), receiver->GetAddress(), PROTOCOL);
    }

    bool receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address &)
    {
        received_bytes += packet->GetSize();
        return true;
    }

    void offer()
    {
        const uint32_t queued = sender->GetMac()->GetTxopQueue(AC_BE)->GetNPackets();
        const uint32_t room = queued < mode->queued_packets ? mode->queued_packets - queued : 0;
        send(load < 1 ? std::min(room, 1U) : room);
        if (load > 0)
            Simulator::Schedule(
                Seconds(load < 1 ? 8 * mode->payload_bytes / (load * mode->full_bit_per_s) : mode->top_up_s),
                &Network::offer, this);
    }

    bool is_ready() const
    {
        return sender->GetMac()->GetQosTxop(AC_BE)->GetBaAgreementEstablished(
            Mac48Address::ConvertFrom(receiver->GetAddress()), 0);
    }
};

Ptr<PropagationLossModel> read_losses(const NodeContainer &nodes)
{
    MobilityHelper().Install(nodes);
    const auto losses = CreateObject<MatrixPropagationLossModel>();
    for (uint32_t a = 0; a < nodes.GetN(); a++) {
        for (uint32_t b = 0; b < nodes.GetN(); b++) {
            double loss_db = 0;
            std::cin >> loss_db;
            losses->SetLoss(nodes.Get(a)->GetObject<MobilityModel>(), nodes.Get(b)->GetObject<MobilityModel>(), loss_db,
                            false);
        }
    }
    return losses;
}

NetDeviceContainer install(WifiPhyHelper &phy, WifiStandard standard, const WifiMacHelper &mac,
                           const NodeContainer &nodes)
{
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));
    WifiHelper wifi;
    wifi.SetStandard(standard);
    wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    return wifi.Install(phy, mac, nodes);
}

NetDeviceContainer install_narrow(const NodeContainer &nodes)
{
    const auto losses = read_losses(nodes);
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(losses);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("ChannelSettings", StringValue("{1, 20, BAND_2_4GHZ, 0}"));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return install(phy, WIFI_STANDARD_80211n, mac, nodes);
}

// Only ns-3's spectrum model tells a primary channel from a secondary one.
NetDeviceContainer install_wide(const NodeContainer &nodes, const std::vector<Network> &networks)
{
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(read_losses(nodes));
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    SpectrumWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "BE_MaxAmsduSize", UintegerValue(7935), "BE_MaxAmpduSize", UintegerValue(262143));
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); i++) {
        phy.Set("ChannelSettings", StringValue("{42, 80, BAND_5GHZ, " + std::to_string(networks[i / 2].primary) + "}"));
        devices.Add(install(phy, WIFI_STANDARD_80211ac, mac, nodes.Get(i)));
    }
    return devices;
}

void run_for(double span_s)
{
    Simulator::Stop(Seconds(span_s));
    Simulator::Run();
}

} // namespace

int main()
{
    uint32_t width_mhz = 0, count = 0, seed = 0, uplink = 0;
    std::cin >> width_mhz >> count >> seed >> uplink;
    const Mode &mode = width_mhz == 20 ? NARROW : WIDE;
    RngSeedManager::SetRun(seed);
    std::vector<Network> networks(count, Network{&mode, nullptr, nullptr});
    for (Network &network : networks)
        std::cin >> network.load >> network.primary;
    const NodeContainer nodes(2 * count);
    const NetDeviceContainer devices = width_mhz == 20 ? install_narrow(nodes) : install_wide(nodes, networks);
    if (!std::cin) {
        std::cerr << "the input ends early\n";
        return 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        Network &network = networks[i];
        network.sender = DynamicCast<WifiNetDevice>(devices.Get(2 * i + uplink));
        network.receiver = DynamicCast<WifiNetDevice>(devices.Get(2 * i + 1 - uplink));
        network.receiver->SetReceiveCallback(MakeCallback(&Network::receive, &network));
        network.send(4);
        run_for(GREETING_S);
        // Without the agreement a network sends frame by frame, which would pass for starvation.
        if (!network.is_ready()) {
            std::cerr << "network " << i << " has no Block Ack agreement\n";
            return 1;
        }
    }
    const auto phase = CreateObject<UniformRandomVariable>();
    for (Network &network : networks)
        Simulator::Schedule(Seconds(phase->GetValue(0, mode.settling_s / 2)), &Network::offer, &network);
    run_for(mode.settling_s);
    for (Network &network : networks)
        network.received_bytes = 0;
    run_for(mode.measured_s);
    for (const Network &network : networks)
        std::cout << 8e-6 * static_cast<double>(network.received_bytes) / mode.measured_s << '\n';
    Simulator::Destroy();
}
